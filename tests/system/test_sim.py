"""`railmesh sim`, judged where possible by the independent trace auditor."""
import csv
import json
import os
import pty
import statistics
import subprocess

from support import BIN, EXAMPLES, SystemTest

FAMILIES = ["timetable --trains 8 --headway 200", "shuttle --trains 9 --hours 3", "dead-end --trains 8 --hours 3",
            "freight --loops 6 --trains 9 --headway 300", "branch --trains 8 --headway 200"]


class Sim(SystemTest):
    def audited(self, scenario, *options):
        trace = self.scratch / "trace.jsonl"
        result = self.result("sim", scenario, "--trace", trace, *options)
        audit = self.audit(scenario, trace)
        self.assertEqual((result["verdict"], result["stops_served"]), ("ok", audit["arrivals"]))
        self.assertAlmostEqual(result["train_km"], audit["train_km"], delta=0.2)
        return result, [json.loads(line) for line in trace.read_text().splitlines()]

    def test_the_demo_line_brings_four_trains_home(self):
        result = self.result("sim", EXAMPLES / "isle-of-man.yaml")
        self.assertEqual([result[key] for key in ("verdict", "trains", "finished", "stops_served", "violations", "alarms")],
                         ["ok", 4, 4, 40, [], []])

    def test_real_lines_pass_the_audit(self):
        for name, stops in (("isle-of-man", 40), ("naerum", 3)):
            self.assertEqual(self.audited(EXAMPLES / f"{name}.yaml")[0]["stops_served"], stops)

    def test_every_family_passes_the_audit_also_on_a_bad_radio(self):
        for seed, family in enumerate(FAMILIES):
            with self.subTest(family):
                self.audited(self.make_line(f"{family} --seed {seed}"))
                self.audited(self.make_line(f"{family} --seed {seed} --crossings 0.7 --gradients --two-way-loops",
                                            "radio: {loss: 0.3, duplicate: 0.1, jitter: 2}\n"), "--seed", seed)

    def test_every_family_copes_with_reckless_drivers_and_bad_odometers(self):
        faults = "".join(f"  - {{at: 0, kind: {kind}, target: T{n}}}\n" for n in range(1, 9) for kind in ("reckless_driver", "odometry_drift"))
        for family in FAMILIES:
            with self.subTest(family):
                self.audited(self.make_line(f"{family} --gradients --crossings 0.5", "faults:\n" + faults))

    def test_a_train_that_rolls_back_before_its_time_is_braked_and_passes_the_audit(self):
        result, _ = self.audited(self.write("rolls.yaml", """railmesh: 1
segments: [{id: A, length: 300}, {id: B, length: 900}]
boxes: [{id: a, kind: buffer, b: A}, {id: J, kind: boundary, a: A, b: B}, {id: b, kind: buffer, a: B}]
train_types: [{id: dmu, length: 42, max_speed: 80, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1}]
trains: [{id: T, type: dmu, start: A, depart: 60, stops: [B]}]
faults: [{at: 0, kind: roll_away, target: T, for: 30}]
"""))
        self.assertEqual(([alarm["rule"] for alarm in result["alarms"]], result["finished"]), (["position-lost"], 1))

    def test_a_full_ring_of_berths_fails_the_check_and_gets_stuck(self):
        line = self.make_line("shuttle --loops 3 --trains 10")
        self.assertIn("ring", self.result("check", line, status=1)["findings"][0]["text"])
        done = self.railmesh("sim", line, "--json", status=3)
        self.assertEqual(json.loads(done.stdout)["verdict"], "stuck")
        self.assertIn("can deadlock", done.stderr)

    def test_crossings_give_their_warning_and_open_soon(self):
        line = self.make_line("timetable --loops 6 --trains 12 --crossings 1")
        places = {f"S{n}": int(line.read_text().split(f"across: {{S{n}: ")[1].split("}")[0]) for n in range(1, 8)}
        warned, warnings, closures = {}, {}, []
        for event in self.audited(line)[1]:
            if event["event"] == "crossing" and event["state"] == "warning":
                warned[event["box"]] = event["t"]
            elif event["event"] == "crossing" and event["state"] == "open":
                closures.append(event["t"] - warned.pop(event["box"]))
            elif event["event"] == "position" and event["segments"] and abs(places.get(event["segments"][-1], -9) - event["head"]) < 0.01:
                warnings.setdefault((event["train"], event["segments"][-1]), event["t"] - warned["X" + event["segments"][-1]])
        self.assertEqual(len(warnings), 12 * 7)
        self.assertGreaterEqual(min(warnings.values()), 27)
        self.assertLess(statistics.median(closures), 90)

    def test_one_seed_gives_one_trace(self):
        traces = []
        for seed in (5, 5, 6):
            self.railmesh("sim", EXAMPLES / "one-loop.yaml", "--seed", seed, "--trace", self.scratch / "t.jsonl")
            traces.append((self.scratch / "t.jsonl").read_bytes())
        self.assertEqual(traces[0], traces[1])
        self.assertNotEqual(traces[0], traces[2])

    def test_a_trace_that_cannot_be_written_is_an_error(self):
        for path in (self.scratch / "missing/t.jsonl", "/dev/full"):
            self.assertIn("cannot write the trace", self.railmesh("sim", EXAMPLES / "one-loop.yaml", "--trace", path, status=2).stderr)

    def test_no_output_replaces_the_scenario(self):
        text = (EXAMPLES / "one-loop.yaml").read_text()
        line = self.write("line.yaml", text)
        for command, *options in (("sim", "--trace"), ("run", "--trace"), ("campaign", "--runs", 1, "--junit"),
                                  ("campaign", "--runs", 1, "--report")):
            self.assertIn("write to another", self.railmesh(command, line, *options, line, status=2).stderr)
            self.assertEqual(line.read_text(), text)

    def test_an_output_that_cannot_be_written_is_refused_before_the_work(self):
        for command, *options in (("verify", "--crashes", 9), ("campaign", "--runs", 10**9), ("run",)):
            refusal = self.railmesh(command, EXAMPLES / "isle-of-man.yaml", *options, "--report", self.scratch / "no/r.html", status=2)
            self.assertIn("cannot write the report", refusal.stderr)

    def test_a_terminal_shows_the_line_with_its_trains(self):
        screen, terminal = pty.openpty()
        with subprocess.Popen([BIN / "railmesh", "sim", EXAMPLES / "one-loop.yaml", "--speed", "150"], stdout=terminal, stderr=terminal):
            os.close(terminal)
            shown = b""
            while b"seed 1" not in shown:
                shown += os.read(screen, 65536)
        os.close(screen)
        for part in ("▶", "◀", "Lee", "km/h", "2 of 2 trains finished"):
            self.assertIn(part, shown.decode())

    def test_running_times_match_the_published_ones(self):
        physics = self.shared("data/physics")
        for row in csv.DictReader((physics / "running-times.csv").read_text().splitlines()):
            seconds = self.result("running-time", physics / f"train-{row['train']}.yaml", physics / f"path-{row['path']}.yaml")["seconds"]
            self.assertAlmostEqual(seconds / float(row["running_time_s"]), 1, delta=0.01, msg=row)
