"""`railmesh verify` and `railmesh export promela`, as a user runs them."""
import json
import os
import pty
import shutil
import subprocess

from support import BIN, EXAMPLES, ROOT, SystemTest

LINES = ROOT / "tests/verify/lines"


class VerifyTest(SystemTest):
    def verify(self, scenario, *flags, status=0):
        return self.result("verify", scenario, "--save", self.scratch / "saved.story", *flags, status=status)

    def spin(self, scenario):
        if not shutil.which("spin"):
            self.skipTest("needs spin")
        self.railmesh("export", "promela", scenario, "-o", self.scratch / "line.pml")
        for command in ("spin -a line.pml", "cc -w -DSAFETY -o pan pan.c", "./pan -m100000"):
            said = subprocess.check_output(command.split(), cwd=self.scratch, text=True)
        self.assertNotIn("too small", said)
        if "errors: 0" in said:
            return "ok"
        return "stuck" if "pan:1: invalid end state" in said else "unsafe"

    def test_every_mishap_together_leaves_two_trains_safe(self):
        """Shows SAFE-1, 2, 5 to 8 and 11 to 14."""
        for line in ("meet", "follow", "flank", "block", "reverse"):
            with self.subTest(line):
                self.assertEqual(self.verify(LINES / f"{line}.yaml", "--crashes", 1, "--cancels", 1)["verdict"], "ok")
        self.assertEqual(self.verify(LINES / "block.yaml", "--crashes", 1, "--cancels", 1, "--pulses", 1)["verdict"], "ok")
        self.assertEqual(self.verify(LINES / "meet.yaml", "--pulses", 1)["verdict"], "ok")

    def test_line_comes_back_from_wipes_and_withdrawals(self):
        """Shows SAFE-10 and SAFE-17."""
        for line, flags in (("lone", [3, "--crashes", 1]), ("block", [2]), ("short", [1]), ("reverse", [1]), ("flank", [1])):
            with self.subTest(line):
                self.assertEqual(self.verify(LINES / f"{line}.yaml", "--wipes", *flags)["verdict"], "ok")

    def test_story_with_wipes_is_played(self):
        result = self.result("verify", LINES / "lone.yaml", "--replay", LINES / "lone.story")
        self.assertIn("every step was played", result["conclusion"])

    def test_crossing_is_safe_whatever_the_operator_says(self):
        """Shows SAFE-3."""
        self.assertEqual(self.verify(LINES / "crossing.yaml")["verdict"], "ok")

    def test_search_of_repeating_trains_ends(self):
        self.assertEqual(self.verify(LINES / "shuttle.yaml")["verdict"], "ok")

    def test_unreduced_search_agrees(self):
        for line, flags, status in (("meet", [], 0), ("flank", [], 0), ("block", ["--crashes", 1, "--pulses", 1], 0), ("swap", [], 3),
                                    ("lone", ["--wipes", 2], 0)):
            with self.subTest(line):
                arguments = (LINES / f"{line}.yaml", "--old-messages", 0, *flags)
                reduced, whole = self.verify(*arguments, status=status), self.verify(*arguments, "--no-reduction", status=status)
                self.assertEqual(reduced["findings"], whole["findings"])
                self.assertLess(reduced["states"], whole["states"])

    def test_spin_agrees(self):
        for line, verdict in (("follow", "ok"), ("shuttle", "ok"), ("crossing", "ok"), ("flank", "ok"), ("reverse", "ok"), ("swap", "stuck")):
            with self.subTest(line):
                self.assertEqual(self.spin(LINES / f"{line}.yaml"), verdict)
                self.assertEqual(self.verify(LINES / f"{line}.yaml", status=0 if verdict == "ok" else 3)["verdict"], verdict)

    def test_naerum_is_ok_for_both(self):
        self.assertEqual(self.verify(EXAMPLES / "naerum.yaml")["verdict"], "ok")
        self.assertEqual(self.spin(EXAMPLES / "naerum.yaml"), "ok")

    def test_full_loop_is_stuck_for_both(self):
        line = self.make_line("shuttle --loops 1 --trains 6")
        finding = self.verify(line, status=3)["findings"][0]
        self.assertEqual(finding["rule"], "deadlock")
        self.assertIn("6 trains can never go on", finding["text"])
        self.assertEqual(self.spin(line), "stuck")

    def test_failure_is_told_drawn_saved_and_replayed(self):
        done = subprocess.run([BIN / "railmesh", "verify", LINES / "swap.yaml", "--report", "swap.html"], cwd=self.scratch,
                              capture_output=True, text=True)
        self.assertEqual((done.returncode, done.stderr), (3, ""))
        self.assertIn("   3. P hears T2: wants A1.", done.stdout)
        self.assertIn("   3  |<----------------|     wants A1", done.stdout)
        self.assertIn("must wait for T1", (self.scratch / "swap.html").read_text())
        again = self.result("verify", LINES / "swap.yaml", "--replay", self.scratch / "swap.story", status=3)
        self.assertEqual(len(again["findings"][0]["steps"]), 6)
        self.assertIn("no longer", self.result("verify", LINES / "meet.yaml", "--replay", self.scratch / "swap.story")["conclusion"])

    def test_story_saved_by_the_first_release_still_plays(self):
        self.result("verify", LINES / "swap.yaml", "--replay", LINES / "swap.story", status=3)

    def test_any_text_is_a_name(self):
        name = "*/ T: \"1\" #\n\u2028{é}\\"
        text = (LINES / "swap.yaml").read_text().replace("id: T1", f"id: {json.dumps(name)}")
        line = self.write("odd.yaml", text.replace("meet.yaml", json.dumps(str(LINES / "meet.yaml"))))
        found = self.verify(line, status=3)["findings"]
        self.assertIn(name, found[0]["text"])
        self.assertEqual(self.verify(line, "--replay", self.scratch / "saved.story", status=3)["findings"], found)
        self.assertEqual(self.spin(line), "stuck")

    def test_limit_gives_unknown_and_says_how_far_it_got(self):
        for flag, value, limit in (("--max-states", 2000, "states"), ("--max-memory", 1, "memory"), ("--max-seconds", 0, "time")):
            result = self.verify(LINES / "shuttle.yaml", flag, value, status=4)
            self.assertEqual((result["verdict"], result["limit"]), ("unknown", limit))
            self.assertIn("moves deep", result["conclusion"])

    def test_terminal_shows_progress(self):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, theirs)
        command = [BIN / "railmesh", "verify", LINES / "shuttle.yaml", "--no-reduction", "--max-seconds", "1"]
        self.assertEqual(subprocess.run(command, stdout=subprocess.DEVNULL, stderr=theirs).returncode, 4)
        self.assertIn(b"moves deep", os.read(ours, 4096))

    def test_report_never_replaces_a_story(self):
        story = self.scratch / "swap.story"
        self.railmesh("verify", LINES / "swap.yaml", "--save", story, status=3)
        for flag in ("--save", "--replay"):
            done = self.railmesh("verify", LINES / "swap.yaml", flag, story, "--report", story, status=2)
            self.assertIn("would overwrite the story", done.stderr)
            self.assertIn("railmesh_story: 1", story.read_text())

    def test_bad_input_is_refused_and_nothing_is_overwritten(self):
        line = self.write("meet.yaml", (LINES / "meet.yaml").read_text())
        for flags in (["--crashes", -1], ["--cancels", 256], ["--wipes", 256], ["--max-seconds", "nan"], ["--report", line], ["--replay", line]):
            self.railmesh("verify", line, *flags, status=2)
        self.railmesh("export", "promela", line, "-o", line, status=2)
        self.assertEqual(line.read_text(), (LINES / "meet.yaml").read_text())
        story = self.write("bad.story", "railmesh_story: 1\nold_messages: 2\nsteps:\n  - {event: move, train: T9}\n")
        self.assertIn('bad.story:4: the scenario has no train "T9"', self.railmesh("verify", line, "--replay", story, status=2).stderr)
