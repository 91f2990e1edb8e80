"""`railmesh campaign`."""
import json
import os
import pathlib
import subprocess
import xml.etree.ElementTree

import yaml
from support import BIN, EXAMPLES, TOOLS, SystemTest

LOOP = EXAMPLES / "one-loop.yaml"


class Campaign(SystemTest):
    def test_the_demo_line_survives_every_fault_within_the_model(self):
        result = self.result("campaign", EXAMPLES / "isle-of-man.yaml", "--runs", 400)
        self.assertEqual((result["runs"], result["failures"]), (400, []))
        self.assertEqual(len([kind for kind, count in result["faults"].items() if count > 0]), 15)
        self.assertGreater(result["delay_s"]["wipe"], result["delay_s"]["odometry_drift"])
        self.assertGreater(result["situations"]["box_commissioned_with_grants"], 0)
        self.assertIn("flank_lock_shared", result["never_reached"])

    def test_every_family_survives_and_passes_the_audit(self):
        for family in ("timetable", "shuttle", "dead-end", "freight", "branch"):
            with self.subTest(family):
                out = self.scratch / family
                line = self.make_line(f"{family} --hours 2 --crossings 0.5 --gradients")
                self.assertEqual(self.result("campaign", line, "--runs", 60, "--out", out, "--keep", 2)["failures"], [])
                for seed in (1, 2):
                    self.railmesh("sim", out / f"ok-{seed}.yaml", "--trace", out / "t.jsonl")
                    self.audit(out / f"ok-{seed}.yaml", out / "t.jsonl")

    def test_real_daemons_survive_bad_days(self):
        result = self.result("campaign", LOOP, "--runs", 4, "--real")
        self.assertEqual((result["runs"], result["failures"]), (4, []))
        self.assertGreater(sum(result["faults"].values()), 4)

    def beyond_the_model(self):
        return self.result("campaign", EXAMPLES / "isle-of-man.yaml", "--runs", 120, "--faults", "runaway,point_moves,box_grants_all",
                           "--out", self.scratch / "out", "--junit", self.scratch / "junit.xml", "--report", self.scratch / "r.html", status=1)

    def test_faults_beyond_the_model_are_found_shrunk_and_replayed(self):
        result = self.beyond_the_model()
        kinds = set()
        for failure in result["failures"]:
            faults = yaml.load(pathlib.Path(failure["scenario"]).read_text(), yaml.CSafeLoader)["faults"]
            self.assertLessEqual(len(faults), 2)
            replay = self.result("sim", failure["scenario"], status={"unsafe": 1, "stuck": 3}[failure["verdict"]])
            self.assertEqual(replay["violations"][-1]["text"], failure["text"])
            kinds |= {fault["kind"] for fault in faults if failure["verdict"] == "unsafe"}
        self.assertEqual(kinds, {"runaway", "point_moves", "box_grants_all"})
        self.assertEqual(len(xml.etree.ElementTree.parse(self.scratch / "junit.xml").findall(".//failure")), len(result["failures"]))
        self.assertIn("the first is replayed", (self.scratch / "r.html").read_text())

    def test_the_monitor_and_the_auditor_agree_on_wrecks(self):
        auditor, trace, wrecks = TOOLS / "audit-trace", self.scratch / "t.jsonl", {"collision", "derailment"}
        for failure in [one for one in self.beyond_the_model()["failures"] if one["verdict"] == "unsafe"][:15]:
            seen = {violation["rule"] for violation in self.result("sim", failure["scenario"], "--trace", trace, status=1)["violations"]}
            audit = subprocess.run([auditor, failure["scenario"], trace], capture_output=True, text=True).stdout
            self.assertEqual(seen & wrecks, set(json.loads(audit.splitlines()[-1])["rules"]) & wrecks)

    def test_the_result_does_not_depend_on_the_split(self):
        alone = self.result("campaign", LOOP, "--runs", 101, "--jobs", 1)
        campaign = [BIN / "railmesh", "campaign", LOOP, "--runs", "101", "--out"]
        subprocess.run(["mpirun", *["--allow-run-as-root"] * (os.geteuid() == 0),
                        *"--oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo -n 4".split(),
                        *campaign, self.scratch / "mpi"], check=True, capture_output=True, timeout=120)
        for task in (1, 2, 3):
            slurm = {"SLURM_ARRAY_TASK_ID": str(task), "SLURM_ARRAY_TASK_MIN": "1", "SLURM_ARRAY_TASK_COUNT": "3"}
            subprocess.run([*campaign, self.scratch / "slurm"], env=os.environ | slurm, check=True, capture_output=True)
        for folder, shares in (("mpi", 4), ("slurm", 3)):
            self.assertEqual(len(list((self.scratch / folder).glob("runs-*"))), shares)
            self.assertEqual(self.result("campaign", LOOP, "--runs", 101, "--out", self.scratch / folder, "--merge"), alone)

    def test_a_campaign_resumes_even_from_a_torn_line(self):
        options = ("campaign", LOOP, "--runs", 40, "--out", self.scratch / "out")
        whole = self.result(*options)
        log = self.scratch / "out/runs-0-of-1.jsonl"
        lines = log.read_text().splitlines()
        log.write_text("\n".join(lines[:25]) + "\n" + lines[25][:30])
        self.assertEqual(self.result(*options, "--merge", status=4)["missing"], 15)
        self.assertEqual(self.result(*options), whole)
        self.assertEqual(len(log.read_text().splitlines()), 41)

    def test_bad_usage_is_refused(self):
        self.railmesh("campaign", LOOP, "--runs", 1, "--out", self.scratch)
        for options, cause in ((("--faults", "crush"), "crash"), (("--shard", "4/4"), "0/4"), (("--merge",), "--out"),
                               (("--faults", "crash", "--out", self.scratch), "another folder")):
            self.assertIn(cause, self.railmesh("campaign", LOOP, "--runs", 1, *options, status=2).stderr)
