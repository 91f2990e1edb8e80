"""railmesh check as its users run it."""
from support import EXAMPLES, ROOT, SystemTest

LAYOUTS = EXAMPLES / "layouts"


def rules_in(findings):
    return {finding["rule"] for finding in findings}


class Check(SystemTest):
    def test_the_demo_line_is_counted_and_passes(self):
        result = self.result("check", EXAMPLES / "isle-of-man.yaml")
        counts = {key: result[key] for key in ("segments", "points", "crossings", "stations", "trains", "track_m")}
        self.assertEqual(counts, dict(segments=20, points=12, crossings=21, stations=11, trains=4, track_m=26257))
        self.assertEqual((result["deadlock_free"], result["findings"]), (True, []))
        self.assertIn("clear-table", result["vacuous"])

    def test_generated_lines_pass_and_no_loop_is_told_to_lock_its_own_far_end(self):
        for family in ("timetable", "shuttle", "dead-end", "freight", "branch"):
            for options in ("", "--crossings 1 --gradients --two-way-loops"):
                with self.subTest(family=family, options=options):
                    result = self.result("check", self.make_line(f"{family} {options}"))
                    self.assertEqual(result["findings"], [])
                    self.assertNotIn("flank", rules_in(result["advice"]))

    def test_a_ring_that_the_trains_can_fill_fails(self):
        result = self.result("check", self.make_line("shuttle --loops 3 --trains 10"), status=1)
        self.assertEqual((result["deadlock_free"], rules_in(result["findings"])), (False, {"deadlock"}))

    def test_a_failed_proof_holds_for_no_train(self):
        said = self.railmesh("check", ROOT / "tests/verify/lines/swap.yaml", "--verbose", status=1).stdout
        self.assertIn("deadlock: met by 0 of 2", said)

    def test_a_users_rule_reads_a_table_and_names_the_offender(self):
        table = self.write("platform heights.csv", "segment,height\nNorth,915\nSouth,550\n")
        rules = self.write("rules.yaml", """
rules:
  - {id: step, for: heights, require: height >= 760, message: "<b>{segment}</b> is {height} mm high"}
  - {id: tunnels, for: "segments WHERE id LIKE 'Tunnel%'", require: speed <= 40}
""")
        report = self.scratch / "check.html"
        arguments = ["check", "--rules", rules, "--table", f"heights={table}", LAYOUTS / "terminus.yaml"]
        result = self.result(*arguments, "--report", report, status=1)
        self.assertEqual(result["findings"], [{"rule": "step", "text": "<b>South</b> is 550 mm high"}])
        self.assertIn("tunnels", result["vacuous"])
        self.assertIn("&lt;b&gt;South&lt;/b&gt; is 550 mm high", report.read_text())
        self.assertRegex(self.railmesh(*arguments, status=1).stdout, r"vacuous +tunnels")

    def test_a_report_never_replaces_an_input(self):
        rules = self.write("rules.yaml", "rules: []\n")
        self.railmesh("check", LAYOUTS / "terminus.yaml", "--rules", rules, "--report", rules, status=2)
        self.assertEqual(rules.read_text(), "rules: []\n")

    def test_an_endless_rule_has_no_answer(self):
        rules = self.write("rules.yaml", """
rules:
  - id: endless
    for: WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) AS most FROM n
    require: most > 0
""")
        result = self.result("check", LAYOUTS / "terminus.yaml", "--rules", rules, "--time-limit", 0.2, status=4)
        self.assertEqual(rules_in(result["findings"]), {"endless"})

    def test_bad_sql_is_bad_input(self):
        rules = self.write("rules.yaml", "rules:\n  - {id: tidy, for: DELETE FROM segments, require: 1}\n")
        done = self.railmesh("check", LAYOUTS / "terminus.yaml", "--rules", rules, "--json", status=2)
        self.assertEqual(done.stdout, "")
        self.assertIn("rules.yaml:2: rule tidy", done.stderr)

    def test_the_manual_has_every_table_and_rule(self):
        manual = (ROOT / "docs/rules.md").read_text()
        schema = self.railmesh("check", "--schema").stdout
        tables = [line.split('"')[1] for line in schema.splitlines() if line.startswith("CREATE TABLE")]
        rules = [one["rule"] for one in self.result("check", LAYOUTS / "terminus.yaml")["rules"]]
        self.assertGreater(min(len(tables), len(rules)), 15)
        self.assertEqual([name for name in tables + rules if f"`{name}`" not in manual], [])


class Layouts(SystemTest):
    def changed(self, layout, *edits):
        text = (LAYOUTS / f"{layout}.yaml").read_text()
        for old, new in edits:
            self.assertIn(old, text)
            text = text.replace(old, new, 1)
        return self.write("layout.yaml", text)

    def assert_passes(self, layout):
        self.assertEqual(self.result("check", layout)["findings"], [])
        self.assertEqual(self.result("verify", layout)["verdict"], "ok")

    def test_the_examples_pass(self):
        for name in ("crossover", "terminus", "double-junction"):
            with self.subTest(name):
                self.assert_passes(LAYOUTS / f"{name}.yaml")

    def test_a_useless_route_is_not_blamed_on_the_trains(self):
        layout = self.write("layout.yaml", (LAYOUTS / "terminus.yaml").read_text().replace("  - {id: InSouth", "#"))
        result = self.result("verify", layout, status=3)
        self.assertEqual(rules_in(result["findings"]), {"useless-route"})
        self.assertIn("a route that no train can use", result["conclusion"])

    def test_the_papers_layouts_pass(self):
        self.assert_passes(self.changed("station"))
        self.assert_passes(self.changed("yard"))

    def test_swapped_points_pass_check_and_derail(self):
        layout = self.changed("station", ("S3, points: {P2: TAG}", "S3, points: {P2: TBD}"),
                              ("S2, points: {P2: TBD}", "S2, points: {P2: TAG}"))
        self.assertEqual(self.result("check", layout)["findings"], [])
        self.assertEqual(rules_in(self.result("verify", layout, status=1)["findings"]), {"derailment"})

    def test_a_segment_missing_from_clear_fails_check_and_collides(self):
        layout = self.changed("station", ("TAF, TAG]", "TAF]"))
        self.assertEqual(rules_in(self.result("check", layout, status=1)["findings"]), {"clear-table"})
        [finding] = self.result("verify", layout, status=1)["findings"]
        self.assertEqual(finding["rule"], "collision")
        self.assertIn("on TAG", finding["text"])

    def test_either_missing_flank_point_shows_the_way_in(self):
        for left, way in (("{Pt6: p7}", "at Pt1, by way of out2, p8, p7, p3"), ("{Pt5: p9}", "at Pt2, by way of out2, p8, p5")):
            with self.subTest(left):
                layout = self.changed("yard", ("flank: {Pt5: p9, Pt6: p7}", f"flank: {left}"))
                [finding] = self.result("verify", layout, status=1)["findings"]
                self.assertEqual(finding["rule"], "flank")
                self.assertIn(way, finding["text"])
