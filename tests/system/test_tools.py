"""The tools that judge the product from outside: each must be right on its own."""
import ast
import json
import re
import shutil
import subprocess

from support import EXAMPLES, TOOLS, SystemTest

# The point's second branch is so short that its clearance runs on over the next segment.
YARD = """
railmesh: 1
segments: [{id: S, length: 1000}, {id: L1, length: 300}, {id: L2, length: 20}, {id: M2, length: 300}]
boxes:
  - {id: West, kind: buffer, b: S}
  - {id: P, kind: point, a: S, b: [L1, L2], clearance: 40}
  - {id: J, kind: boundary, a: L2, b: M2}
  - {id: End1, kind: buffer, a: L1}
  - {id: End2, kind: buffer, a: M2}
train_types: [{id: unit, length: 20, max_speed: 80, acceleration: 0.8, emergency_brake: 1}]
trains:
"""
APART = "  - {id: Loco, type: unit, start: %s}\n  - {id: Cars, type: unit, start: %s}\n"
COUPLED = "  - {id: Loco, type: unit, start: S}\n  - {id: Cars, type: unit, behind: Loco}\n"


def at(t, train, head, speed=0, on="S", heading="ab"):
    return dict(t=t, event="position", train=train, segments=on.split(), head=head, heading=heading, speed=speed)


def consist(t, *units, **more):
    return dict(t=t, event="consist", units=units, **more)


def on_sight(t, train):
    return dict(t=t, event="mode", train=train, mode="on_sight")


STANDING = [at(0, "Loco", 120), at(0, "Cars", 100)]
SPLIT = [*STANDING, consist(1, "Loco"), consist(1, "Cars")]
RUNNING = [*STANDING, at(20, "Loco", 220, 36), at(20, "Cars", 200, 36)]
PARTED = [*RUNNING, consist(20, "Loco", parted=True), consist(20, "Cars", parted=True)]
DRAWN_AWAY = [*SPLIT, on_sight(1, "Loco"), at(60, "Loco", 200)]
COMING_BACK = [*DRAWN_AWAY, at(61, "Loco", 180, heading="ba")]


class Auditor(SystemTest):
    def rules(self, trains, lines):
        trace = self.write("trace.jsonl", "".join(json.dumps(line) + "\n" for line in lines))
        done = subprocess.run([TOOLS / "audit-trace", self.write("yard.yaml", YARD + trains), trace],
                              capture_output=True, text=True)
        rules = json.loads(done.stdout.splitlines()[-1])["rules"]
        self.assertEqual(done.returncode, 1 if rules else 0, done.stderr)
        return rules

    def test_it_imports_nothing_that_could_reach_the_product(self):
        imported = set()
        for file in [TOOLS / "audit-trace", *(TOOLS / "auditor").glob("*.py")]:
            for node in ast.walk(ast.parse(file.read_text())):
                if isinstance(node, ast.Import):
                    imported |= {name.name for name in node.names}
                elif isinstance(node, ast.ImportFrom):
                    imported.add("auditor" if node.level == 1 else node.module.split(".")[0])
        self.assertEqual(imported,
                         {"auditor", "collections", "dataclasses", "json", "math", "pathlib", "sys", "typing", "yaml"})

    def test_it_works_away_from_the_tree_and_with_no_programs(self):
        line, trace = shutil.copy(EXAMPLES / "one-loop.yaml", self.scratch), self.scratch / "trace.jsonl"
        result = self.result("sim", line, "--trace", trace)
        alone = shutil.copytree(TOOLS, self.scratch / "tools")
        summary = json.loads(subprocess.check_output([alone / "audit-trace", line, trace], env={"PATH": ""}, cwd=alone))
        self.assertEqual((summary["findings"], summary["finished"]), (0, result["trains"]))

    def test_two_trains_foul_only_within_the_clearance_on_both_branches(self):
        for loco, cars, rules in ((50, 30, ["fouling"]), (60, 30, []), (50, 40, [])):
            with self.subTest(loco=loco, cars=cars):
                lines = [at(0, "Loco", loco, on="L1"), at(0, "Cars", cars, on="M2")]
                self.assertEqual(self.rules(APART % ("L1", "M2"), lines), rules)

    def test_a_line_file_lends_its_track_and_not_its_trains(self):
        self.write("yard.yaml", YARD + COUPLED)
        summary = self.audit(self.write("day.yaml", "railmesh: 1\nline: yard.yaml\n"), self.write("trace.jsonl", ""))
        self.assertEqual(summary["trains"], 0)

    def test_input_that_cannot_be_read_is_not_taken_for_a_finding(self):
        trace = self.write("trace.jsonl", json.dumps(at(0, "Loco", 120)) + '\n{"t": 1, "ev')
        for scenario, blamed in (("", "yard.yaml: "), (YARD + COUPLED, "trace.jsonl:2: ")):
            done = subprocess.run([TOOLS / "audit-trace", self.write("yard.yaml", scenario), trace],
                                  capture_output=True, text=True)
            self.assertEqual((done.returncode, done.stdout), (2, ""))
            self.assertIn(blamed, done.stderr)

    def test_a_train_on_the_stem_fouls_nobody(self):
        self.assertEqual(self.rules(APART % ("S", "L1"), [at(0, "Loco", 1000), at(0, "Cars", 30, on="L1")]), [])

    def test_coupled_units_must_touch(self):
        lines = [at(0, "Loco", 130), at(0, "Cars", 100), consist(1, "Loco", "Cars")]
        self.assertEqual(self.rules(COUPLED, lines), ["motion"])

    def test_a_train_does_not_split_on_the_move(self):
        self.assertEqual(self.rules(COUPLED, [*RUNNING, consist(20, "Loco"), consist(20, "Cars")]), ["motion"])

    def test_after_a_split_the_engine_draws_away_only_on_sight(self):
        self.assertEqual(self.rules(COUPLED, [*SPLIT, at(10, "Loco", 130, 10)]), ["collision"])
        self.assertEqual(self.rules(COUPLED, [*SPLIT, on_sight(1, "Loco"), at(10, "Loco", 130, 10)]), [])

    def test_drawing_away_briskly_is_not_touching(self):
        self.assertEqual(self.rules(COUPLED, [*SPLIT, on_sight(1, "Loco"), at(3, "Loco", 121.9, 6.2)]), [])

    def test_units_may_touch_at_a_walk_but_no_faster_and_never_overlap(self):
        for head, speed, rules in ((100, 5, []), (100, 9, ["collision"]), (95, 3, ["collision"])):
            with self.subTest(head=head, speed=speed):
                lines = [*COMING_BACK, at(100, "Loco", head, speed, heading="ba")]
                self.assertEqual(self.rules(COUPLED, lines), rules)

    def test_two_units_that_both_move_on_sight_may_not_overlap(self):
        for head, rules in ((150, []), (130, ["collision"])):
            with self.subTest(head=head):
                lines = [*COMING_BACK, on_sight(61, "Cars"), at(99.5, "Cars", 140, 10),
                         at(100, "Loco", head, 10, heading="ba")]
                self.assertEqual(self.rules(COUPLED, lines), rules)

    def test_the_halves_of_a_train_that_has_parted_share_a_segment_without_colliding(self):
        lines = [*PARTED, at(25, "Loco", 270, 36), at(30, "Cars", 250), at(40, "Loco", 420, 36)]
        self.assertEqual(self.rules(COUPLED, lines), [])

    def test_the_rear_half_may_not_run_into_the_front_half(self):
        self.assertEqual(self.rules(COUPLED, [*PARTED, at(30, "Loco", 270), at(31, "Cars", 262)]), ["collision"])

    def test_the_front_half_comes_back_for_the_rear_half_only_on_sight(self):
        lines = [*PARTED, at(30, "Cars", 250), at(60, "Loco", 500), at(61, "Loco", 480, heading="ba"),
                 at(70, "Loco", 470, 10, heading="ba")]
        self.assertEqual(self.rules(COUPLED, lines), ["collision"])


class ToSumo(SystemTest):
    def test_every_train_of_a_generated_day_gets_through_in_sumo(self):
        subprocess.run([TOOLS / "to-sumo", self.make_line("timetable --loops 2 --trains 4"), self.scratch], check=True)
        said = subprocess.check_output(["sumo", "-c", self.scratch / "run.sumocfg", "--end", "7200"], text=True)
        self.assertEqual(re.findall(r"(Inserted|Running|Waiting): (\d+)", said),
                         [("Inserted", "4"), ("Running", "0"), ("Waiting", "0")])
