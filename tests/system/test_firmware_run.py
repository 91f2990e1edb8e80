"""`run --firmware`: the image in an emulator, between real daemons and the simulated world."""
import json
import os
import unittest.mock

import support
from firmware_boards import IMAGE, STM32, require_emulator

BENCH = support.EXAMPLES / "bench.yaml"


class FirmwareRunTest(support.SystemTest):
    def run_with_firmware(self, nodes, faults=""):
        require_emulator(self)
        self.enterContext(unittest.mock.patch.dict(os.environ, {"RAILMESH_FIRMWARE": str(IMAGE)} if STM32 else {}))
        scenario = self.write("bench.yaml", BENCH.read_text() + faults)
        trace = self.scratch / "trace.jsonl"
        result = self.result("run", scenario, "--firmware", nodes, "--speed", 100, "--trace", trace, timeout=3000)
        self.assertEqual((result["verdict"], result["finished"], result["alarms"]), ("ok", 2, []))
        self.audit(scenario, trace)
        return [json.loads(line) for line in trace.read_text().splitlines()]

    def test_a_point_a_crossing_and_a_train_work_through_their_firmware(self):
        events = self.run_with_firmware("P1,X1,T1")
        self.assertIn("Loop.2", [event["set"] for event in events if event.get("box") == "P1"])
        self.assertEqual([event["state"] for event in events if event.get("box") == "X1"].count("closed"), 2)

    def test_the_firmware_brakes_a_train_whose_daemon_is_frozen(self):
        events = self.run_with_firmware("T1", "faults: [{at: 20, kind: pause, target: T1, for: 40}]\n")
        frozen = [event for event in events
                  if event["event"] == "position" and event["train"] == "T1" and 20 < event["t"] <= 60]
        stop = next(event for event in frozen if event["speed"] == 0)
        # 16 m/s at most; half a second of silence, 2 s until the brake bites, and 1.1 m/s².
        self.assertTrue(30 < stop["t"] < 20 + 0.5 + 2 + 17 / 1.1, stop)

    def test_daemons_that_crash_find_what_their_firmware_counted_meanwhile(self):
        self.run_with_firmware("P2,T2", "faults: [{at: 33, kind: crash, target: P2, for: 40},"
                                        " {at: 43, kind: crash, target: T2, for: 10}]\n")

    def test_a_missing_image_is_named(self):
        with unittest.mock.patch.dict(os.environ, RAILMESH_FIRMWARE=str(self.scratch / "none.elf")):
            self.assertIn("none.elf", self.railmesh("run", BENCH, "--firmware", "T1", status=2).stderr)
