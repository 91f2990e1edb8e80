"""Station logics, as a user checks, verifies and exports them."""
import hashlib
import re
import shutil
import subprocess

from support import EXAMPLES, ROOT, SystemTest

LOGIC = EXAMPLES / "logic"
# The rule that each breaks, the cycles that its story takes, and what happens in the last of them.
FAULTY = {
    "free-way": ("free-way", 2, "sends Signal.clear"),
    "contradiction": ("contradiction", 3, "sends Barriers.lower"),
    "restore": ("stays-closed", 4, "The operator gives LC.restore."),
    "endless-cycle": ("termination", 3, "And so on."),
    "woken-at-rest": ("no-operation", 2, "The operator gives Route.cancel."),
}
STORY = "railmesh_logic_story: 1\ncycles:\n"
COUNTER = """railmesh_logic: 1
name: <b>Counter
process_types: [{id: counter, states: [only], variables: {n: 0..2}, manual: {step: {assign: {n: n + 1 if n < 2}}}}]
processes: [{id: C, type: counter}]
"""


class LogicTest(SystemTest):
    def verify(self, logic, *flags, status=0):
        return self.result("verify", logic, "--save", self.scratch / "saved.story", *flags, status=status)

    def spin(self, logic):
        if not shutil.which("spin"):
            self.skipTest("needs spin")
        self.railmesh("export", "promela", logic, "-o", self.scratch / "logic.pml")
        for command in ("spin -o2 -a logic.pml", "cc -w -DSAFETY -o pan pan.c", "./pan -m1000000"):
            said = subprocess.check_output(command.split(), cwd=self.scratch, text=True)
        self.assertNotIn("too small", said)
        return said

    def test_examples_hold_and_spin_counts_the_same_states(self):
        logics = sorted(LOGIC.glob("*.yaml"))
        self.assertGreaterEqual(len(logics), 5)
        for logic in [*logics, ROOT / "tests/logic/every-form.yaml"]:
            with self.subTest(logic.name):
                result = self.verify(logic)
                self.assertEqual((result["verdict"], result["findings"], result["advice"]), ("ok", [], []))
                said = self.spin(logic)
                self.assertIn("errors: 0", said)
                self.assertRegex(said, rf" {result['states']} states, stored")

    def test_each_faulty_example_fails_with_its_story_and_spin_agrees(self):
        self.assertEqual({file.stem for file in LOGIC.glob("faulty/*")}, set(FAULTY))
        for name, (rule, cycles, last) in FAULTY.items():
            with self.subTest(name):
                logic = LOGIC / f"faulty/{name}.yaml"
                [finding] = self.verify(logic, status=1)["findings"]
                self.assertEqual((finding["rule"], len(finding["steps"])), (rule, cycles))
                self.assertIn(last, finding["steps"][-1])

                story = self.scratch / "saved.story"
                self.assertEqual(self.result("verify", logic, "--replay", story, status=1)["findings"], [finding])
                sound = logic.parent / logic.read_text().split()[1]
                mended = self.result("verify", sound, "--replay", story)
                self.assertIn(f"{cycles} of its {cycles} cycles", mended["conclusion"])
                self.assertRegex(self.spin(logic), rf"assertion violated .*broken\d*_{rule.replace('-', '_')}")

    def test_number_out_of_range_fails_for_both(self):
        logic = self.write("counter.yaml", COUNTER.replace(" if n < 2", ""))
        [finding] = self.verify(logic, status=1)["findings"]
        self.assertEqual(finding["text"], "In cycle 3, C.n is assigned 3, which is outside 0..2")
        self.assertRegex(self.spin(logic), "assertion violated .*broken_range")

    def test_mistakes_in_the_bridge_and_the_hand_over_are_caught(self):
        shutil.copytree(LOGIC / "types", self.scratch / "types")
        for name, right, wrong, rule, status in (
                ("swing-bridge", "box.wanted or not boat", "not boat", "stays-locked", 1),
                ("swing-bridge", "bolts.detected is home", "bolts.detected is not out", "locked-for-trains", 1),
                ("swing-bridge", "close: {assign: {boat: false}}", "close: terminate", "trains-cross", 3),
                ("line-block", "{state: reporting}, then: continue", "{state: accepted}, then: wait", "one-train", 1)):
            with self.subTest(wrong):
                logic = self.write("changed.yaml", (LOGIC / f"{name}.yaml").read_text().replace(right, wrong))
                self.assertEqual(self.verify(logic, status=status)["findings"][0]["rule"], rule)

    def test_tutorial_works_as_it_is_written(self):
        page = (ROOT / "docs/logic.md").read_text()
        *parts, mended, story = re.findall(r"```yaml\n(.*?)```", page, re.S)
        for count in range(1, len(parts) + 1):
            shed = self.write("shed.yaml", "".join(parts[:count]))
            self.railmesh("check", shed)
        told = self.railmesh("verify", shed, "--save", self.scratch / "shed.story", status=1).stdout
        self.assertIn(re.search(r"```text\n(.*?)```", page, re.S)[1], told)
        self.railmesh("verify", shed, "--replay", self.write("own.story", story), status=1)

        self.write("shed.yaml", re.sub(r" +verify: {that: door.position is down.*\n", mended, shed.read_text()))
        self.assertIn("no longer", self.result("verify", shed, "--replay", self.scratch / "shed.story")["conclusion"])
        self.assertEqual(self.verify(shed)["advice"], [])

    def test_story_stops_where_the_equipment_cannot_follow(self):
        story = self.write("jump.story", STORY + "  - {}\n  - {equipment: {Deck.position: river}}\n  - {}\n")
        result = self.result("verify", LOGIC / "swing-bridge.yaml", "--replay", story)
        self.assertIn("1 of its 3 cycles", result["conclusion"])

    def test_reports_show_the_story_and_keep_text_as_text(self):
        logic = self.write("counter.yaml", COUNTER + "requirements: [{id: small, about: <i>Few, always: C.n < 2}]")
        for command, flags, status in (("check", [], 0), ("verify", ["--save", self.scratch / "c.story"], 1)):
            self.railmesh(command, logic, "--report", self.scratch / "report.html", *flags, status=status)
            page = (self.scratch / "report.html").read_text()
            for text in ("&lt;b&gt;Counter", "&lt;i&gt;Few", "always C.n &lt; 2"):
                self.assertIn(text, page)
            self.assertNotRegex(page, "<b>Counter|<i>Few")
        self.assertRegex(page, "(?s)<li>The operator gives C.step.*<svg.*n becomes 2")

    def test_check_counts_and_advises(self):
        self.assertEqual(self.result("check", LOGIC / "seven-processes.yaml"),
                         dict(types=8, processes=7, equipment=7, requirements=7, findings=[], advice=[]))
        self.assertIn("no-requirements", self.railmesh("check", self.write("counter.yaml", COUNTER)).stdout)

    def test_limit_gives_unknown(self):
        result = self.verify(LOGIC / "seven-processes.yaml", "--max-states", 10, status=4)
        self.assertEqual((result["verdict"], result["limit"]), ("unknown", "states"))

    def test_logic_is_evidence_in_a_safety_case(self):
        def case(logic, method="verify: {}"):
            evidence = f"{{evidence: So., logic: {logic}, {method}}}"
            return self.write("case.yaml", f"argument: {{goal: Safe., supported_by: {evidence}}}")

        inputs = self.result("case", case(LOGIC / "swing-bridge.yaml"))["inputs"]
        included = hashlib.sha256((LOGIC / "types/box.yaml").read_bytes()).hexdigest()
        self.assertIn(included, [one["sha256"] for one in inputs])
        report = self.scratch / "case.html"
        failed = self.result("case", case(LOGIC / "faulty/restore.yaml"), "--report", report, status=1)
        self.assertEqual((failed["status"], failed["findings"][0]["rule"]), ("fails", "stays-closed"))
        self.assertIn("The operator gives LC.restore.", report.read_text())
        for requirements in ("", "requirements: [{id: R, once: C.n > 2, then: false}]"):
            self.write("c.yaml", COUNTER + requirements)
            self.assertEqual(self.result("case", case("c.yaml"), status=1)["status"], "unsupported")
        self.railmesh("case", case(LOGIC / "line-block.yaml", "verify: {max_states: 2}"), status=4)
        for method in ("verify: {crashes: 1}", "rule: overlap", "verify: {}, scenario: c.yaml"):
            self.assertIn("case.yaml:1: a logic", self.railmesh("case", case("c.yaml", method), status=2).stderr)

    def test_bad_input_is_refused_and_nothing_is_overwritten(self):
        shutil.copytree(LOGIC, self.scratch / "logic")
        logic, types = self.scratch / "logic/faulty/restore.yaml", self.scratch / "logic/types/shunt.yaml"
        for file in (logic, types):
            for command in (["verify", logic, "--save"], ["verify", logic, "--report"], ["check", logic, "--report"],
                            ["export", "promela", logic, "-o"]):
                self.assertIn("would overwrite the logic", self.railmesh(*command, file, status=2).stderr)
        self.assertIn("no trains or radio", self.railmesh("verify", logic, "--crashes", 1, status=2).stderr)
        self.assertIn("no track", self.railmesh("check", logic, "--rules", types, status=2).stderr)
        self.assertIn("nothing to run", self.railmesh("verify", LOGIC / "types/box.yaml", status=2).stderr)
        self.assertIn("not a logic's story", self.railmesh("verify", logic, "--replay", logic, status=2).stderr)
        for cycle, says in (("command: LC.fly", 'no manual command "LC.fly"'),
                            ("equipment: {Barriers.position: 7}", 'cannot be "7"')):
            story = self.write("bad.story", STORY + f"  - {{{cycle}}}\n")
            refusal = self.railmesh("verify", logic, "--replay", story, status=2).stderr
            self.assertRegex(refusal, f"bad.story:3: .*{says}")
