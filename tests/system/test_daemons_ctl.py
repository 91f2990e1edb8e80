"""Every command of `railmesh ctl`, against the daemons of a run."""
import json
import os
import pathlib
import signal

from daemon_support import DaemonTest

BOTH_HELD = "commands:\n  - {at: 1, do: hold, target: T1}\n  - {at: 1, do: hold, target: T2}\n"


def track(status, segment):
    return next(track for track in status["tracks"] if track["segment"] == segment)


def holds(status):
    return {entry["train"]: entry["holds"] for entry in status["trains"]}


class Commands(DaemonTest):
    def start(self, more="", speed=150):
        self.scenario = self.line("settings: {operator_delay: 1000000}\n" + BOTH_HELD + more)
        self.run_ = self.start_run(self.scenario, "--speed", speed)
        self.run_.until_status("T2", lambda status: status["held"])
        return self.run_

    def do(self, *command):
        self.assertEqual(self.run_.ctl(*command), {"done": True, "refusal": "", "silent": []})

    def refusal(self, *command):
        result = self.run_.ctl(*command)
        self.assertFalse(result["done"])
        return result["refusal"]

    def finish(self, *trains):
        for train in trains:
            self.do("resume", train)
        result = self.run_.result()
        self.assertEqual((result["verdict"], result["violations"]), ("ok", []))
        return [json.loads(line) for line in self.run_.trace.read_text().splitlines()]

    def test_block_limit_hold_cancel_and_who_waits_for_whom(self):
        run = self.start()
        self.do("--by", "Ada", "block", "S2")
        self.do("limit", "S1", 25)
        self.do("resume", "T2")
        self.assertEqual(run.until_status("T2", lambda status: status["wait"]["obstacle"] == "blocked")["segment"], "East")

        self.do("open", "X1")
        self.do("resume", "T1")
        run.until_status("T1", lambda status: status["wait"]["obstacle"] == "manual_open")
        self.do("hold", "T1")
        self.do("unblock", "S2")
        run.until_status("T2", lambda status: status["segment"] == "L.2" and status["wait"]["train"] == "T1")
        self.assertEqual(run.ctl("status")["waits"], [["T2", "T1"]])
        self.assertIn("T2 -> T1", self.railmesh("ctl", "--state-dir", run.state, "status").stdout)

        self.do("cancel", "T2")
        run.until_status("P1", lambda status: all("S1" not in entry["wants"] for entry in status["trains"] if entry["train"] == "T2"))
        log = [(entry["node"], entry["command"]) for entry in run.ctl("log")["commands"] if entry["by"] == "Ada"]
        self.assertEqual(sorted(log), [("J2", "block track 0 (S2)"), ("P2", "block track 2 (S2)")])

        self.do("restore-automatic", "X1")
        trace = self.finish("T1", "T2")
        speeds = [event["speed"] for event in trace if event["event"] == "position" and "S1" in event["segments"]]
        self.assertAlmostEqual(max(speeds), 25, delta=3)

    def test_crossing_modes_and_lifting_a_limit(self):
        run = self.start()
        self.do("close", "X1")
        run.until_status("X1", lambda status: status["road"] == "closed")
        self.do("restore-automatic", "X1")
        self.do("open", "X1")
        self.assertEqual(run.until_status("X1", lambda status: status["road"] == "open")["mode"], "open")
        self.do("limit", "S2", 30)
        self.assertAlmostEqual(track(run.status("P2"), "S2")["limit"], 30)
        self.do("limit", "S2", "none")
        self.assertIsNone(track(run.status("P2"), "S2")["limit"])

    def test_a_direction_changes_at_all_of_its_boxes_or_at_none(self):
        run = self.start()
        directions = lambda: [track(run.status(box), "L.1")["direction"] for box in ["P1", "P2"]]
        self.assertIn("holds", self.refusal("direction", "West", "ab"))
        for box in ["P1", "P2"]:
            self.do("cancel", "T1")
            run.until_status(box, lambda status: "T1" not in holds(status))

        p2 = run.nodes()["P2"]["pid"]
        os.kill(p2, signal.SIGSTOP)
        self.assertEqual(run.ctl("--timeout", 0.5, "direction", "L.1", "both")["silent"], ["P2"])
        os.kill(p2, signal.SIGCONT)
        self.do("settle", "L.1")
        self.assertEqual(directions(), ["ab", "ab"])

        self.do("direction", "L.1", "both")
        self.assertEqual(directions(), ["both", "both"])
        changes = [event["direction"] for event in self.finish("T1", "T2") if event["event"] == "direction"]
        self.assertEqual(changes, ["both"])

    def test_release_after_a_sensor_disagreement(self):
        run = self.start("faults:\n  - {at: 0, kind: sensor_dead, target: J2}\n")
        self.assertIn("no release is disputed", self.refusal("release", "J2"))
        self.do("resume", "T2")
        status = run.until_status("J2", lambda status: status["alarms"])
        self.assertEqual(status["alarms"][0]["rule"], "sensor-disagreement")
        self.assertIn("East", holds(status)["T2"])
        self.do("release", "J2")
        self.assertNotIn("East", holds(run.status("J2")).get("T2", ""))

    def test_commission_a_blank_box_and_a_blank_train(self):
        run = self.start()
        self.do("cancel", "T1")
        run.until_status("J1", lambda status: holds(status)["T1"] == "West")
        stands = run.status("T1")
        for id in ["J1", "T1"]:
            entry = run.nodes()[id]
            for file in pathlib.Path(entry["journal"]).parent.glob("journal.db*"):
                file.unlink()
            os.kill(entry["pid"], signal.SIGKILL)
            run.until_status(id, lambda status: not status["commissioned"])
            place = ["--segment", "West", "--head", stands["head"], "--heading", "ab", "--calls", 0]
            result = run.ctl("commission", id, *(place if id == "T1" else []))
            self.assertEqual((result["done"], result["restate"]), (True, ["T1" if id == "T1" else "West"]))
            self.assertIn("West", holds(run.status("J1"))["T1"])
        self.assertTrue(run.status("T1")["held"])
        self.assertTrue(track(run.status("J1"), "West")["blocked"])
        self.do("unblock", "West")
        self.finish("T1", "T2")

    def test_a_block_names_its_holder_and_a_limit_the_train_that_has_not_heard(self):
        run = self.start()
        result = run.ctl("block", "West")
        self.assertEqual((result["done"], result["holders"]), (True, ["T1"]))
        self.assertIn("T1 is on West", result["notes"][0])
        self.do("unblock", "West")

        t1 = run.nodes()["T1"]["pid"]
        os.kill(t1, signal.SIGSTOP)
        try:
            result = run.ctl("--timeout", 2, "limit", "West", 15)
        finally:
            os.kill(t1, signal.SIGCONT)
        self.assertEqual((result["done"], result.get("unheard")), (False, ["T1"]))
        self.do("limit", "West", 15)
        trace = self.finish("T1", "T2")
        speeds = [event["speed"] for event in trace if event["event"] == "position" and "West" in event["segments"]]
        self.assertLessEqual(max(speeds), 16)

    def test_withdraw_frees_the_track_of_a_train_that_was_taken_off(self):
        run = self.start()
        self.do("withdraw", "T1")
        self.assertTrue(run.status("T1")["retired"])
        self.assertEqual(holds(run.status("J1")), {})
        stops = [event["at"] for event in self.finish("T2") if event["event"] == "arrive"]
        self.assertEqual(stops, ["Lee", "Westby"])

    def test_a_mistake_is_refused_with_the_remedy(self):
        config = self.write("ctl.yaml", f"railmesh: 1\nscenario: {self.line()}\n")
        for command, words in [("hold T3", "T1"), ("close P1", 'no level crossing "P1"'), ("limit S1 fast", "km/h"),
                               ("commission T1", "--segment"), ("commission P1 --left", "only its id"),
                               ("commission T1 --segment S1 --head 901 --heading ab --calls 0", "900")]:
            self.assertIn(words, self.railmesh("ctl", "--config", config, *command.split(), status=2).stderr)
        self.assertIn("no address", self.railmesh("ctl", "--config", config, "status", "P1", status=1).stdout)
