"""Daemons that are started by hand, each from its own configuration file."""
import os
import random
import resource
import signal
import socket
import subprocess
import urllib.request

import grpc
import zmq

from daemon_support import J1, LINE, P1, T2, DaemonTest, free_address, links, node, railway, request, until
from support import BIN

BOXES = ["J1", "X1", "P1", "P2", "J2"]
SERVING, NOT_SERVING = b"\x08\x01", b"\x08\x02"


def holds_s1(reply):
    return reply.held.reserved[0] == railway.DIRECTION_AB


def health(daemon):
    return daemon.call("/grpc.health.v1.Health/Check")


class Journals(DaemonTest):
    def test_a_grant_outlives_kill_9(self):
        box = self.daemon().set_up().start()
        self.assertTrue(holds_s1(*box.exchange(request())))
        box.kill()
        [reply] = box.start().exchange(request(train=T2))
        self.assertFalse(holds_s1(reply))
        self.assertEqual((reply.obstacle, reply.revision.incarnation), (railway.OBSTACLE_TRAIN, 2))

    def test_without_a_journal_a_box_is_blank_and_is_not_set_up_again(self):
        box = self.daemon("J1").start()
        self.assertEqual(box.status().box.alarms, [railway.ALARM_NOT_COMMISSIONED])
        self.assertEqual(health(box), NOT_SERVING)
        box.kill()
        self.assertEqual(box.run("--set-up").returncode, 2)

    def test_a_damaged_journal_is_set_aside(self):
        box = self.daemon().set_up()
        box.journal.write_bytes(b"noise" * 1000)
        self.assertFalse(box.start().status().box.commissioned)
        self.assertEqual((box.folder / "journal.db.damaged-1").read_bytes(), b"noise" * 1000)
        box.logs("event=journal_damaged")

    def test_a_box_that_cannot_write_grants_nothing_until_it_can(self):
        box = self.daemon().set_up().start()
        resource.prlimit(box.process.pid, resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
        with self.assertRefused("DEADLINE_EXCEEDED"):
            box.exchange(request(), timeout=0.5)
        status = until(lambda: (status := box.status()).box.alarms and status)
        self.assertEqual((status.box.alarms, list(status.box.records)), ([railway.ALARM_JOURNAL_FAILURE], []))
        self.assertIn("cannot write its journal", status.trouble)
        with self.assertRefused("ABORTED", "journal"):
            box.order(node.Order(by="Ada", box={"set_blocked": {"blocked": True}}))

        resource.prlimit(box.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        until(lambda: health(box) == SERVING)
        self.assertFalse(box.status().box.records)
        self.assertTrue(holds_s1(*box.exchange(request())))

    def test_two_copies_of_a_box_never_run(self):
        box = self.daemon().set_up().start()
        same_journal = self.daemon(folder="second", journal=box.journal).run()
        same_port = self.daemon(folder="third", listen=box.address).run()
        self.assertEqual((same_journal.returncode, same_port.returncode), (2, 2))
        self.assertIn("another daemon", same_journal.stderr)
        self.assertIn("cannot listen", same_port.stderr)


class MalformedMessages(DaemonTest):
    def garbage(self, sound, count):
        noise = random.Random(1)
        yield b""
        for _ in range(count):
            bytes_ = bytearray(sound.SerializeToString())
            bytes_[noise.randrange(len(bytes_))] = noise.randrange(256)
            yield bytes(bytes_)
            yield noise.randbytes(noise.randrange(1, 200))

    def router(self, address):
        router = zmq.Context.instance().socket(zmq.ROUTER)
        self.addCleanup(router.close, 0)
        router.rcvtimeo = 60_000
        router.bind("tcp://" + address)
        return router

    def test_over_grpc_they_never_stop_a_box(self):
        box = self.daemon().set_up().start()
        for bad in [b"\xff\xff", request(train=9), request(box=J1), request(reserved=[1] * 4), request(reserved=[7])]:
            with self.assertRefused("INVALID_ARGUMENT"):
                box.exchange(bad)
        with self.assertRefused("INVALID_ARGUMENT"):
            box.order(node.Order(by="Ada", train={"hold": {}}))
        for bytes_ in self.garbage(node.Order(by="Ada", box={"set_limit": {"track": 1, "limit": 5}}), 40):
            try:
                box.order(bytes_)
            except grpc.RpcError as error:
                self.assertIn(error.code().name, ["INVALID_ARGUMENT", "PERMISSION_DENIED"])
        with socket.create_connection(box.address.split(":")) as plain:
            plain.sendall(b"GET / HTTP/1.0\r\n\r\n")
        self.assertTrue(holds_s1(*box.exchange(request())))

    def test_over_the_field_link_they_never_stop_a_box_or_a_train(self):
        peers = {box: free_address() for box in BOXES}
        for id, program, reading in [("P1", "switchbox", {"box": {"point": 1, "sensors": [{"count": 3}]}}),
                                     ("T1", "tcc", {"train": {"odometer": 1, "speed": 1, "beacon": {"beacon": 1}}})]:
            address = free_address()
            world = self.router(address)
            self.daemon(id, program, field={"zeromq": address}, peers=peers).set_up().start()
            route = world.recv_multipart()[0]
            for bytes_ in self.garbage(links.FieldFrame(number=1, monotonic=30, timetable=30, **reading), 200):
                world.send_multipart([route, bytes_])
            world.send_multipart([route, b"two", b"parts"])
            world.send_multipart([route, links.FieldFrame(number=999, **reading).SerializeToString()])
            until(lambda: links.FieldReport.FromString(world.recv_multipart()[1]).answers == 999)

    def test_they_never_stop_the_monitor(self):
        monitor = self.daemon("monitor", "monitor").start()
        dealer = zmq.Context.instance().socket(zmq.DEALER)
        self.addCleanup(dealer.close, 0)
        dealer.connect("tcp://" + monitor.address)
        status = {"box": P1, "commissioned": True, "records": [{"train": T2, "held": {"reserved": [1, 2]}}]}
        sound = links.Telemetry(node={"box": P1}, track=monitor.track, life=1, sequence=1, oldest=1, box=status)
        for bytes_ in self.garbage(sound, 300):
            dealer.send(bytes_)
        dealer.send(links.Telemetry(node={"train": T2}, track=monitor.track, life=7, sequence=1, oldest=1,
                                    train={"train": T2}).SerializeToString())
        monitor.logs('event=heard id="T2"')


class Manners(DaemonTest):
    def test_a_box_serves_health_reflection_and_metrics(self):
        metrics = free_address()
        box = self.daemon(metrics=metrics).set_up().start()
        self.assertEqual(health(box), SERVING)
        with box.channel() as line:
            reflect = line.stream_stream("/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo")
            services, schema = reflect(iter([b"\x3a\x00", b"\x22\x11railmesh.v1.Radio"]), timeout=60)
        self.assertIn(b"railmesh.v1.Operator", services)
        self.assertIn(b"ListCommands", schema)
        box.exchange(request())
        page = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://{metrics}/metrics").read().decode()
        for line in ["railmesh_messages_received_total 1", 'railmesh_alarm{alarm="journal-failure"} 0',
                     "railmesh_field_up 0", "railmesh_journal_sync_duration_seconds_count 2"]:
            self.assertIn(line, page)

    def test_a_daemon_keeps_systemd_informed_and_stops_cleanly(self):
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
            systemd.bind(str(self.scratch / "notify"))
            systemd.settimeout(60)
            box = self.daemon().set_up().start(
                env={**os.environ, "NOTIFY_SOCKET": systemd.getsockname(), "WATCHDOG_USEC": "100000"})
            self.assertEqual([systemd.recv(99) for _ in range(3)], [b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"])
            with box.channel() as line:
                watching = line.unary_stream("/grpc.health.v1.Health/Watch")(b"")
                self.assertEqual(next(watching), SERVING)
                box.process.send_signal(signal.SIGTERM)
                until(lambda: systemd.recv(99) == b"STOPPING=1")
                self.assertEqual(box.process.wait(60), 0)

    def test_a_wrong_configuration_is_refused_with_the_remedy(self):
        for daemon, words in [(self.daemon("P9"), 'no switch box "P9"'),
                              (self.daemon("T1", "tcc"), 'add its address under "peers"'),
                              (self.daemon("P1", scenario=LINE.with_name("none.yaml")), "none.yaml"),
                              (self.daemon("P2", journal=None), '"journal" is missing')]:
            done = daemon.run()
            self.assertEqual(done.returncode, 2)
            self.assertIn(words, done.stderr)

    def test_help_needs_no_configuration(self):
        for program in ["switchbox", "tcc", "monitor"]:
            self.assertIn("Example:", subprocess.check_output([BIN / f"railmesh-{program}", "--help"], text=True))
