"""Daemons on a bad network: idle connections, refusals, and paths that go dead."""
import contextlib
import os
import resource
import socket
import time
import urllib.request

import zmq

from daemon_support import DaemonTest, free_address, links, request, until

FILES = 1024


def host_and_port(address):
    host, port = address.split(":")
    return host, int(port)


class IdleConnections(DaemonTest):
    def setUp(self):
        super().setUp()
        limits = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (min(limits[1], 4 * FILES), limits[1]))
        self.addCleanup(resource.setrlimit, resource.RLIMIT_NOFILE, limits)

    def box(self, **options):
        box = self.daemon().set_up().start(**options)
        resource.prlimit(box.process.pid, resource.RLIMIT_NOFILE, (FILES, FILES))
        return box

    @contextlib.contextmanager
    def connections(self, address, count, saying=b""):
        with contextlib.ExitStack() as all_of_them:
            for _ in range(count):
                one = all_of_them.enter_context(socket.create_connection(host_and_port(address)))
                with contextlib.suppress(ConnectionError):
                    one.sendall(saying)
            yield

    def test_a_box_answers_among_more_silent_connections_than_it_has_files(self):
        box = self.box()
        with self.connections(box.address, 1100):
            self.assertEqual(len(box.exchange(request())), 1)

    def test_a_box_that_has_run_out_of_files_answers_again(self):
        box = self.box()
        with self.connections(box.address, 1100, saying=b"P"):
            box.logs("too many connections")
        until(lambda: len(os.listdir(f"/proc/{box.process.pid}/fd")) < 100)
        self.assertEqual(len(box.exchange(request())), 1)

    def test_the_watchdog_is_fed_only_while_a_box_can_be_reached(self):
        systemd = self.enterContext(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        systemd.bind(str(self.scratch / "notify"))
        box = self.box(env={**os.environ, "NOTIFY_SOCKET": systemd.getsockname(), "WATCHDOG_USEC": "200000"})

        def starved():
            with contextlib.suppress(TimeoutError):
                return not systemd.recv(99)
            return True

        # As if something else had taken all but a few of its files.
        resource.prlimit(box.process.pid, resource.RLIMIT_NOFILE, (64, FILES))
        systemd.settimeout(1)
        until(starved, patience=20)
        resource.prlimit(box.process.pid, resource.RLIMIT_NOFILE, (FILES, FILES))
        systemd.settimeout(60)
        self.assertEqual(systemd.recv(99), b"WATCHDOG=1")

    def test_they_do_not_hold_up_the_metrics(self):
        metrics = free_address()
        self.daemon(metrics=metrics).set_up().start()
        with self.connections(metrics, 6):
            page = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                f"http://{metrics}/metrics", timeout=20)
            self.assertIn(b"railmesh_field_up", page.read())


class Telemetry(DaemonTest):
    def key(self, name):
        public, secret = zmq.curve_keypair()
        return public.decode(), {"curve": self.write(name + ".curve", secret.decode())}

    def test_a_node_that_was_refused_reports_once_the_monitor_has_its_key(self):
        (monitor_key, monitor_keys), (box_key, box_keys), (old_key, _) = map(self.key, "mbo")
        monitor = self.daemon("monitor", "monitor", keys=monitor_keys, peers={"P1": {"curve": old_key}}).start()
        self.daemon(monitor={"address": monitor.address, "curve": monitor_key}, keys=box_keys).set_up().start()
        monitor.logs("an unknown CURVE key")
        until(lambda: monitor.log.read_text().count("an unknown CURVE key") > 1, patience=30)
        monitor.kill()
        monitor = self.daemon("monitor", "monitor", listen=monitor.address, keys=monitor_keys,
                              peers={"P1": {"curve": box_key}}).start()
        monitor.logs('event=heard id="P1"')

    def test_heartbeats_slow_down_once_answered_and_a_dead_path_is_given_up(self):
        monitor = zmq.Context.instance().socket(zmq.ROUTER)
        self.addCleanup(monitor.close, 0)
        monitor.rcvtimeo = 90_000
        monitor.bind("tcp://" + (address := free_address()))
        self.daemon(monitor=address).set_up().start()

        def heartbeat():
            while True:
                route, message = monitor.recv_multipart()
                if links.Telemetry.FromString(message).HasField("heartbeat"):
                    return route

        # As a monitor of release 1.0 would, this one answers none at first.
        first = [heartbeat() for _ in range(3)][-1]
        monitor.send_multipart([first, links.Receipt(heard=True).SerializeToString()])
        began, beats = time.monotonic(), 0
        while heartbeat() == first and beats < 9:
            beats += 1
        self.assertLess(beats, 5)
        self.assertGreater(time.monotonic() - began, 10)
