"""`railmesh deploy`: folders, keys, revocation and bad input."""
import csv
import json
import pathlib
import shutil
import subprocess

import support

BENCH = support.EXAMPLES / "bench.yaml"
NODES = ["East", "P1", "P2", "T1", "T2", "West", "X1"]


class DeployTest(support.SystemTest):
    def setUp(self):
        super().setUp()
        self.site = self.scratch / "site"

    def deploy(self, *more, scenario=BENCH):
        return self.result("deploy", scenario, "-o", self.site, *more)

    def refusal(self, *more):
        before = self.contents()
        message = self.railmesh("deploy", BENCH, "-o", self.site, *more, status=2).stderr
        self.assertEqual(self.contents(), before)
        return message

    def contents(self):
        return {str(file.relative_to(self.site)): file.read_bytes() for file in self.site.rglob("*") if file.is_file()}

    def edit_site(self, old, new):
        file = self.site / "site.yaml"
        self.assertIn(old, file.read_text())
        file.write_text(file.read_text().replace(old, new, 1))

    def valid(self, certificate, folder):
        """OpenSSL's own opinion, by what the node in `folder` knows."""
        return subprocess.run(["openssl", "verify", "-crl_check", "-CAfile", folder / "authority.pem", "-CRLfile",
                               folder / "revoked.pem", certificate], capture_output=True).returncode == 0

    def test_each_node_gets_a_private_folder_with_its_own_key_only(self):
        self.deploy()
        self.assertEqual(sorted(folder.name for folder in (self.site / "nodes").iterdir()), NODES)
        secrets = [text for text in self.contents().values() if b"PRIVATE KEY" in text]
        self.assertEqual((len(secrets), len(set(secrets))), (9, 9), "seven nodes, an operator and the authority")
        for name in NODES:
            folder = self.site / "nodes" / name
            self.assertTrue(self.valid(folder / "certificate.pem", self.site / "nodes/P1"))
            self.assertEqual([path.stat().st_mode & 0o77 for path in (folder, folder / "key.pem")], [0, 0])
            subprocess.run(["sh", "-n", folder / "install"], check=True)
        self.assertIn("Way 1: Loop.2, the point's second position", (self.site / "nodes/P1/README").read_text())
        self.assertIn(b"0,\"S1\",0.0,ab\n", self.contents()["beacons.csv"])

    def test_a_second_run_changes_nothing_and_an_edited_site_keeps_the_keys(self):
        self.deploy()
        first = self.contents()
        self.assertFalse(any(folder["new_keys"] for folder in self.deploy()["folders"]))
        self.assertEqual(self.contents(), first)

        self.edit_site("p1.railmesh.internal", "10.8.0.11")
        self.deploy()
        changed = {name for name, text in self.contents().items() if text != first[name]}
        self.assertEqual(changed, {"site.yaml", "nodes/T1/node.yaml", "nodes/T2/node.yaml",
                                   "operators/dispatcher/ctl.yaml"})

    def test_the_monitor_gets_its_control_room_from_the_site_file(self):
        self.deploy()
        self.edit_site("# monitor:", "monitor:")
        self.deploy()
        self.assertRegex((self.site / "monitor/monitor.yaml").read_text(), r'(?m)^web: "?127.0.0.1:8080')

    def test_a_revoked_node_gets_new_keys_and_every_folder_the_new_list(self):
        self.deploy()
        stolen = shutil.copytree(self.site / "nodes/T2", self.scratch / "stolen")
        renewed = [folder["id"] for folder in self.deploy("--revoke", "T2")["folders"] if folder["new_keys"]]
        self.assertEqual(renewed, ["T2"])
        self.assertNotEqual((stolen / "curve.key").read_text(), (self.site / "nodes/T2/curve.key").read_text())
        self.deploy("--revoke", "T1")
        for name in NODES:
            self.assertFalse(self.valid(stolen / "certificate.pem", self.site / "nodes" / name))
            self.assertTrue(self.valid(self.site / "nodes/T2/certificate.pem", self.site / "nodes" / name))

    def test_a_certificate_that_nobody_holds_any_more_is_named_until_it_is_revoked(self):
        self.deploy()
        self.edit_site("[dispatcher]", "[alice]")
        shutil.rmtree(self.site / "operators/dispatcher")
        self.assertIn('operator "dispatcher" is still valid', self.deploy()["notes"][0])
        self.deploy("--revoke", "dispatcher")
        self.assertEqual(self.deploy()["notes"], [])

    def test_any_id_stays_text(self):
        ids = {"P1": "../../up", "P2": "$(touch owned), 'x' #%", "T1": "Žluťoučký " * 30, "T2": "-rf", "S1": "=1+1"}
        text = BENCH.read_text()
        for old, new in ids.items():
            text = text.replace(old, json.dumps(new))
        scenario = self.write("odd.yaml", text)
        folders = {each["id"]: pathlib.Path(each["folder"]) for each in self.deploy(scenario=scenario)["folders"]}
        for old, program in ("P1", "switchbox"), ("P2", "switchbox"), ("T1", "tcc"), ("T2", "tcc"):
            folder = folders[ids[old]]
            self.assertEqual(folder.parent, self.site / "nodes")
            self.assertRegex(folder.name, r"^_[A-Za-z0-9-]+$")
            subprocess.run([support.BIN / f"railmesh-{program}", folder / "node.yaml", "--set-up"], check=True,
                           capture_output=True)
        with open(self.site / "beacons.csv", newline="") as beacons:
            self.assertEqual(next(csv.DictReader(beacons))["segment"], "'=1+1")
        self.assertTrue(self.deploy("--revoke", ids["P2"], scenario=scenario)["notes"])

    def test_a_mistake_in_the_site_file_is_named_and_nothing_is_written(self):
        self.deploy()
        good = (self.site / "site.yaml").read_text()
        for old, new, message in [
            ("  P1:", "  PP1:", r'site.yaml:9: .*no node "PP1"; did you mean "P1"'),
            ("  P1:", "  # P1:", r'node "P1" is missing'),
            ("p2.railmesh.internal:7403", "p1.railmesh.internal:7402", "site.yaml:10: .*used twice"),
            (", modbus: {device: /dev/ttyAMA0}", "", "site.yaml:7: .*no field"),
            ("# simulator:", "simulator:", "real equipment cannot join a simulated line"),
            ("railmesh: 1", "railmesh: 2", "use a newer one"),
        ]:
            with self.subTest(message):
                (self.site / "site.yaml").write_text(good)
                self.edit_site(old, new)
                self.assertRegex(self.refusal(), message)

    def test_keys_are_never_replaced_by_accident(self):
        self.deploy()
        self.assertIn("no certificate to revoke", self.refusal("--revoke", "T1", "--revoke", "T9"))
        self.assertIn("a folder of its own", self.refusal("--bench"))
        (self.site / "authority/revoked.pem").write_text("")
        self.assertIn("revoked.pem: is damaged", self.refusal())
        shutil.rmtree(self.site / "authority")
        self.assertIn("put it back", self.refusal())

    def test_a_folder_with_other_files_is_left_alone(self):
        self.site.mkdir()
        (self.site / "beacons.csv").write_text("mine")
        self.assertIn("holds other files", self.refusal())

    def test_trains_that_can_deadlock_are_not_deployed(self):
        done = self.result("deploy", self.make_line("shuttle --loops 3 --trains 10"), "-o", self.site, status=1)
        self.assertEqual(done["findings"][0]["rule"], "deadlock")
        self.assertFalse(self.site.exists())
