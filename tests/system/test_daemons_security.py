"""Who is refused, and that a refusal changes nothing. docs/security.md names these tests."""
import json

import zmq

from daemon_keys import Authority
from daemon_support import LINE, T1, T2, DaemonTest, free_address, links, node, railway, request

BLOCK = node.Order(box={"set_blocked": {"blocked": True}})


class MutualTls(DaemonTest):
    def setUp(self):
        super().setUp()
        self.authority = Authority(self.scratch / "authority")
        self.box = self.daemon(keys=self.authority.keys("box", "P1")).set_up().start()

    def as_(self, role, id):
        return self.authority.calling("P1", self.authority.keys(role, id))

    def state(self):
        return self.box.status(**self.as_("operator", "Ada")).box

    def assertChangesNothing(self, caller, code, words=""):
        before = self.state()
        with self.assertRefused(code, words):
            self.box.exchange(request(sequence=9, reserved=[0, 1]), **caller)
        with self.assertRefused(code):
            self.box.order(BLOCK, **caller)
        self.assertEqual(self.state(), before)

    def ctl(self, *arguments, status, peers=None, scenario=LINE):
        config = {"railmesh": 1, "scenario": scenario, "peers": peers or {"P1": self.box.address},
                  "keys": self.authority.keys("operator", "Ada")}
        return self.result("ctl", "--config", self.write("ctl.yaml", json.dumps(config, default=str)), *arguments,
                           status=status)

    def test_a_train_with_its_own_certificate_is_granted(self):
        [reply] = self.box.exchange(request(), **self.as_("train", "T1"))
        self.assertEqual(reply.held.reserved[0], railway.DIRECTION_AB)

    def test_no_certificate_is_refused(self):
        self.assertChangesNothing({}, "UNAVAILABLE")
        self.assertChangesNothing(self.authority.calling("P1"), "UNAVAILABLE")

    def test_another_authoritys_certificate_is_refused(self):
        other = Authority(self.scratch / "other")
        for role, id in [("train", "T1"), ("operator", "Ada")]:
            self.assertChangesNothing(self.authority.calling("P1", other.keys(role, id)), "UNAVAILABLE")

    def test_a_train_speaks_only_for_itself(self):
        self.assertChangesNothing(self.as_("train", "T2"), "PERMISSION_DENIED", "train T2 cannot speak for T1")
        self.assertChangesNothing(self.as_("box", "J1"), "PERMISSION_DENIED", "box J1 is no train")
        with self.assertRefused("PERMISSION_DENIED"):
            self.box.exchange(request(train=T2), request(train=T1), **self.as_("train", "T2"))
        self.assertEqual([record.train for record in self.state().records], [T2])

    def test_a_revoked_certificate_is_refused_without_a_restart(self):
        train, operator = self.as_("train", "T1"), self.as_("operator", "Eve")
        self.box.exchange(request(), **train)
        self.authority.revoke("T1", "Eve")
        self.assertChangesNothing(train, "PERMISSION_DENIED", "revoked")
        self.assertChangesNothing(operator, "PERMISSION_DENIED", "revoked")

        (self.authority.folder / "revoked.pem").write_text("")
        self.assertChangesNothing(train, "PERMISSION_DENIED", "revoked")
        self.box.logs("event=revocations_unreadable")

    def test_only_an_operator_commands_and_is_journalled_by_certificate(self):
        with self.assertRefused("PERMISSION_DENIED", "train T1 is no operator"):
            self.box.status(**self.as_("train", "T1"))
        with self.assertRefused("PERMISSION_DENIED", "operator Ada is no train"):
            self.box.exchange(request(), **self.as_("operator", "Ada"))
        self.assertEqual(self.box.order(node.Order(by="Bob", box=BLOCK.box), **self.as_("operator", "Ada")), "")
        [entry] = self.ctl("log", "P1", status=0)["commands"]
        self.assertEqual((entry["by"], entry["command"]), ("Ada (as Bob)", "block track 0 (S1)"))

    def test_an_operator_believes_a_box_only_about_itself_and_until_it_is_revoked(self):
        self.assertFalse(self.ctl("status", "P2", status=1, peers={"P2": self.box.address})["nodes"][0]["answered"])
        self.assertTrue(self.ctl("status", "P1", status=0)["nodes"][0]["answered"])
        self.authority.revoke("P1")
        self.assertIn("revoked", self.ctl("status", "P1", status=1)["nodes"][0]["trouble"])

    def test_a_train_believes_a_box_only_about_itself_and_until_it_is_revoked(self):
        world = zmq.Context.instance().socket(zmq.ROUTER)
        self.addCleanup(world.close, 0)
        world.bind("tcp://" + (address := free_address()))
        j1 = self.daemon("J1", keys=self.authority.keys("box", "J1")).set_up().start()

        def train_calls(j1_address, complaint):
            peers = {box: j1_address for box in ["J1", "X1", "P1", "P2", "J2"]}
            train = self.daemon("T1", "tcc", j1_address, field={"zeromq": address}, peers=peers,
                                keys=self.authority.keys("train", "T1")).set_up().start()
            self.assertTrue(world.poll(60_000))
            world.send_multipart([world.recv_multipart()[0], links.FieldFrame(number=1, train={}).SerializeToString()])
            train.logs(complaint)
            train.kill()
            while world.poll(50):
                world.recv_multipart()

        train_calls(self.box.address, 'event=radio_failed box="J1".*not in peer certificate')
        self.authority.revoke("J1")
        train_calls(j1.address, 'event=refused box="J1" why="its certificate is revoked"')

    def test_a_daemon_does_not_start_with_anothers_certificate(self):
        done = self.daemon("P2", keys=self.authority.keys("box", "P1")).run()
        self.assertEqual(done.returncode, 2)
        self.assertIn("this is the certificate of box P1", done.stderr)

    def test_nodes_whose_track_data_differ_refuse_each_other(self):
        with self.assertRefused("FAILED_PRECONDITION", "track data differ"):
            self.box.exchange(request(), track="0123456789abcdef", **self.as_("train", "T1"))
        self.box.logs("event=refused.*track data differ")
        self.assertFalse(self.state().records)
        longer = self.write("longer.yaml", LINE.read_text().replace("length: 900", "length: 901"))
        self.assertIn("track data differ", self.ctl("status", "P1", status=1, scenario=longer)["nodes"][0]["trouble"])


class Limits(DaemonTest):
    def test_without_keys_a_daemon_listens_on_loopback_only(self):
        for program, key in [("switchbox", "listen"), ("switchbox", "metrics"), ("monitor", "listen"), ("monitor", "web")]:
            done = self.daemon("P1", program, **{key: "0.0.0.0:7400"}).run()
            self.assertEqual(done.returncode, 2)
            self.assertIn("not a loopback address", done.stderr)

    def test_a_message_that_is_too_large_is_refused(self):
        box = self.daemon().set_up().start()
        with self.assertRefused("RESOURCE_EXHAUSTED"):
            box.order(node.Order(by="x" * 128 * 1024, box=BLOCK.box))
        self.assertFalse(box.status().box.rules[0].blocked)

    def test_a_train_that_floods_a_box_does_not_shut_out_another(self):
        box = self.daemon(max_rate=1).set_up().start()
        with self.assertRefused("RESOURCE_EXHAUSTED"):
            box.exchange(*[request()] * 1000)
        self.assertEqual(len(box.exchange(request(train=T2))), 1)

    def test_a_repeated_or_overtaken_request_changes_nothing(self):
        box = self.daemon().set_up().start()
        newer, older = request(sequence=2), request(sequence=1, reserved=[])
        replies = box.exchange(newer, newer, older)
        self.assertEqual([(reply.version.sequence, reply.held.reserved[0]) for reply in replies], [(2, 1)] * 3)

    def test_an_order_that_comes_too_late_is_not_carried_out(self):
        box = self.daemon().set_up().start()
        self.assertEqual(box.order(node.Order(by="Ada", expires=box.status().clock, box=BLOCK.box)), "it came too late")
        self.assertFalse(box.status().box.rules[0].blocked)


class Curve(DaemonTest):
    def key(self, name):
        public, secret = zmq.curve_keypair()
        return public.decode(), {"curve": self.write(name + ".curve", secret.decode())}

    def test_the_monitor_hears_only_known_keys_and_each_only_about_itself(self):
        (monitor_key, monitor_keys), (p1_key, p1_keys), (stranger_key, stranger_keys) = map(self.key, "mps")
        monitor = self.daemon("monitor", "monitor", keys=monitor_keys, peers={"P1": {"curve": p1_key}}).start()
        target = {"address": monitor.address, "curve": monitor_key}
        self.daemon("J1", monitor=monitor.address).set_up().start()
        self.daemon("J2", monitor=target, keys=stranger_keys).set_up().start()
        self.daemon("P2", monitor=target, keys=p1_keys).set_up().start()
        self.daemon("P1", monitor=target, keys=p1_keys).set_up().start()
        monitor.logs("an unknown CURVE key")
        monitor.logs('from="P1" why="it speaks for another"')
        monitor.logs('event=heard id="P1"')
        self.assertEqual(monitor.log.read_text().count("event=heard"), 1)
