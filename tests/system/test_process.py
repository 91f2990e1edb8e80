"""What the railmesh program does when its surroundings let it down."""
import json
import os
import re
import resource
import subprocess

from support import BIN, EXAMPLES, ROOT, SystemTest

LOOP = EXAMPLES / "one-loop.yaml"


class Surroundings(SystemTest):
    def test_a_result_that_cannot_be_written_is_a_failure(self):
        for arguments in [["check", LOOP, "--json"], ["sim", LOOP], ["--help"]]:
            with open("/dev/full", "w") as full:
                done = subprocess.run([BIN / "railmesh", *arguments], stdout=full, stderr=subprocess.PIPE, text=True)
            self.assertEqual(done.returncode, 2, arguments)
            self.assertIn("standard output", done.stderr)

    def test_running_out_of_memory_is_said(self):
        scenario = self.write("large.yaml", "railmesh: 1\nsegments: [" + "1," * 8_000_000 + "1]\n")
        done = subprocess.run([BIN / "railmesh", "check", scenario], capture_output=True, text=True,
                              preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (60 << 20, 60 << 20)))
        self.assertEqual(done.returncode, 4, done.stderr)
        self.assertIn("out of memory", done.stderr)

    def test_a_campaign_takes_a_share_only_under_srun(self):
        batch = {"SLURM_PROCID": "0", "SLURM_NTASKS": "4"}
        for variables, runs in [(batch, 8), (batch | {"SLURM_STEP_NUM_TASKS": "4"}, 2)]:
            out = self.scratch / str(runs)
            done = subprocess.run([BIN / "railmesh", "campaign", LOOP, "--runs", "8", "--json", "--out", out],
                                  env=os.environ | variables, capture_output=True, check=True)
            self.assertEqual(json.loads(done.stdout)["runs"], runs)

    def test_the_units_load_each_usb_driver_before_they_allow_its_devices(self):
        unit = (ROOT / "deploy/systemd/railmesh-daemon@.service.in").read_text()
        for devices, driver in [("ttyUSB", "usbserial"), ("ttyACM", "cdc_acm")]:
            self.assertIn(f"DeviceAllow=char-{devices} rw", unit)
            for key in ["Wants", "After"]:
                self.assertRegex(unit, re.compile(f"^{key}=.*modprobe@{driver}.service", re.MULTILINE))
