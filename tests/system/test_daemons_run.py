"""`railmesh run`: whole lines on real daemons, with real faults."""
import json
import os
import signal
import subprocess

from daemon_support import DaemonTest, alive, until
from support import BIN, EXAMPLES

FAST = ["--speed", 10_000]
NODES = ["J1", "X1", "P1", "P2", "J2", "T1", "T2"]


def faults(*entries):
    return "faults:\n" + "".join(f"  - {{{entry}}}\n" for entry in entries)


def rules(findings):
    return {finding["rule"] for finding in findings}


class RunTest(DaemonTest):
    def assertAllHome(self, run, scenario):
        result = run.result()
        self.assertEqual((result["verdict"], result["finished"], result["violations"]), ("ok", 2, []), result)
        self.audit(scenario, run.trace)
        return result

    def hold_t1(self):
        """A line that cannot finish until T1 is resumed."""
        return self.line("settings: {operator_delay: 1000000}\ncommands:\n  - {at: 1, do: hold, target: T1}\n")


class WholeLines(RunTest):
    def test_two_trains_meet_at_a_loop_over_a_bad_radio(self):
        line = self.line("radio: {latency: 0.5, jitter: 2, loss: 0.3, duplicate: 0.1}\n")
        run = self.start_run(line, *FAST)
        result = self.assertAllHome(run, line)
        self.assertEqual((result["stops_served"], result["alarms"]), (4, []))
        listed = json.loads((run.state / "nodes.json").read_text())
        self.assertEqual([entry["id"] for entry in listed], NODES)
        self.assertEqual(len({entry["pid"] for entry in listed}), len(NODES))
        self.assertFalse(any(alive(entry["pid"]) for entry in listed))

    def test_the_isle_of_man_line_brings_every_train_home(self):
        line, trace = EXAMPLES / "isle-of-man.yaml", self.scratch / "trace.jsonl"
        result = self.result("run", line, *FAST, "--trace", trace)
        self.assertEqual((result["verdict"], result["finished"], result["stops_served"]), ("ok", 4, 40))
        self.audit(line, trace)

    def test_ids_are_any_text(self):
        line = self.write("line.yaml", self.line().read_text().replace("id: P1", 'id: "../Süd, 1"').replace("T1", '"-$T 1"'))
        self.assertAllHome(self.start_run(line, *FAST), line)
        self.assertEqual(len(list((self.scratch / "state/nodes").iterdir())), len(NODES))

    def test_an_external_node_is_started_by_hand_and_its_timing_reported(self):
        line = self.line()
        run = self.start_run(line, *FAST, "--external", "P1,T2")
        for id, program in [("P1", "railmesh-switchbox"), ("T2", "railmesh-tcc")]:
            self.assertIsNone(run.nodes()[id]["pid"])
            daemon = subprocess.Popen([BIN / program, run.nodes()[id]["config"]], stderr=subprocess.DEVNULL)
            self.addCleanup(daemon.wait)
            self.addCleanup(daemon.kill)
        timing = self.assertAllHome(run, line)["timing"]
        self.assertGreater(timing["frames"], 1000)
        self.assertGreaterEqual(timing["jitter_ms"]["max"], timing["jitter_ms"]["median"])

    def test_the_wait_for_an_external_node_can_be_interrupted(self):
        run = self.start_run(self.line(), "--external", "P1")
        run.nodes()
        run.process.send_signal(signal.SIGINT)
        self.assertEqual((run.result()["verdict"], run.process.returncode), ("unknown", 4))

    def test_a_run_never_replaces_what_is_not_a_runs(self):
        (self.scratch / "nodes").mkdir()
        self.assertIn("another --state-dir", self.railmesh("run", self.line(), "--state-dir", self.scratch, status=2).stderr)
        run = self.start_run(self.hold_t1())
        run.nodes()
        self.assertIn("another run", self.railmesh("run", self.line(), "--state-dir", run.state, status=2).stderr)


class Processes(RunTest):
    def test_kill_9_of_every_daemon_in_turn_loses_nothing(self):
        line = self.hold_t1()
        run = self.start_run(line, "--speed", 60)
        run.until_status("T2", lambda status: status["speed"] > 0)
        for id in ["T2", "P2", "J2", "X1", "T1", "P1", "J1"]:
            pid = run.nodes()[id]["pid"]
            os.kill(pid, signal.SIGKILL)
            run.until(lambda: run.nodes()[id]["pid"] != pid)
        os.kill(run.monitor(), signal.SIGKILL)
        run.until(lambda: run.ctl("resume", "T1")["done"])
        self.assertEqual(self.assertAllHome(run, line)["alarms"], [])

    def test_trains_run_while_the_monitor_is_frozen(self):
        line = self.hold_t1()
        run = self.start_run(line, "--speed", 200)
        run.until_status("T1", lambda status: status["held"])
        os.kill(run.monitor(), signal.SIGSTOP)
        run.ctl("resume", "T1")
        self.assertAllHome(run, line)

    def test_no_daemon_outlives_the_run(self):
        for ending in [signal.SIGINT, signal.SIGTERM, signal.SIGKILL]:
            run = self.start_run(self.line(), "--speed", 1)
            run.until(lambda: len(run.children()) == len(NODES) + 1)
            run.until_status("T1", lambda status: not status["trouble"])
            daemons = run.children()
            os.kill(daemons[1], signal.SIGSTOP)
            run.process.send_signal(ending)
            run.process.wait(60)
            until(lambda: not any(map(alive, daemons)))


class Faults(RunTest):
    def survives(self, *entries):
        line = self.line("settings: {operator_delay: 30}\n" + faults(*entries))
        self.run_ = self.start_run(line, *FAST)
        return self.assertAllHome(self.run_, line)

    def log(self, id):
        return (self.run_.state / "nodes" / id / "log").read_text()

    def test_crashes_pauses_partitions_and_drifting_clocks(self):
        self.survives("at: 0, kind: clock_drift, target: X1", "at: 25, kind: clock_drift, target: T1, for: 100",
                      "at: 20.3, kind: crash, target: P1, for: 40", "at: 30, kind: pause, target: P1, for: 50",
                      "at: 45, kind: crash, target: T2, for: 20", "at: 100, kind: pause, target: T1, for: 30",
                      "at: 110, kind: partition, target: X1, for: 70", "at: 150, kind: partition, target: T2, for: 40")
        self.assertEqual([self.log(id).count("event=ready") for id in ["P1", "T2", "T1"]], [2, 2, 1])

    def test_deleted_and_damaged_journals(self):
        result = self.survives("at: 40, kind: wipe, target: P1, for: 5", "at: 45, kind: journal_damage, target: T2, for: 5",
                               "at: 120, kind: journal_damage, target: X1, for: 5", "at: 260, kind: wipe, target: T1, for: 5")
        self.assertEqual(rules(result["alarms"]) - {"closed-too-long"}, {"not-commissioned"})
        self.assertEqual(sorted(file.parent.name for file in self.run_.state.glob("nodes/*/journal.db.damaged-1")), ["T2", "X1"])

    def test_failing_disks(self):
        result = self.survives("at: 0, kind: disk_full, target: P1, for: 90", "at: 30, kind: disk_full, target: T2, for: 100",
                               "at: 50, kind: crash, target: P1, for: 5")
        self.assertIn("journal-failure", rules(result["alarms"]))
        for id in ["P1", "T2"]:
            self.assertIn("event=journal_recovered", self.log(id))

    def test_forged_grants_are_caught_by_the_monitor(self):
        line = self.line("commands: [{at: 0, do: block, target: S1}]\n" + faults(
            "at: 0, kind: box_grants_all, target: J1", "at: 0, kind: box_grants_all, target: P1"))
        self.assertIn("consistency", rules(self.result("run", line, *FAST, status=1)["violations"]))

    def test_a_box_that_never_comes_back_leaves_the_run_stuck(self):
        result = self.result("run", self.line(faults("at: 0, kind: crash, target: P1")), *FAST, status=3)
        self.assertEqual(result["finished"], 0)
