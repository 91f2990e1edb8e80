"""railmesh case as its users run it."""
import hashlib
import shutil

from support import EXAMPLES, SystemTest

HEAD = """railmesh: 1
name: Harbour <branch>
scenario: terminus.yaml
argument:
  goal: No accidents.
  assumption: Drivers obey signals.
  supported_by:
"""
TABLE_AND_SEARCH = """
    - strategy: Check the table, then search.
      supported_by:
        - {evidence: The table is complete., rule: [clear-table, point-table]}
        - {id: Search, evidence: No order of events does harm., verify: {}}
    - {evidence: The entrance is guarded., rule: unguarded}
"""
ONE_TRAIN = """railmesh: 1
segments: [{id: S1, length: 1500}, {id: S2, length: 800}, {id: S3, length: 800}]
boxes:
  - {id: In, kind: portal, b: S1}
  - {id: P, kind: point, a: S1, b: [S2, S3]}
  - {id: Out, kind: portal, a: S2}
  - {id: End, kind: buffer, a: S3}
train_types: [{id: dmu, length: 42, max_speed: 80, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1, brake_delay: 2}]
trains: [{id: T1, type: dmu, start: In, stops: [S3]}]
"""


def statuses(result):
    return {node["id"]: node["status"] for node in result["nodes"]}


class SafetyCase(SystemTest):
    def setUp(self):
        super().setUp()
        self.layout = shutil.copy(EXAMPLES / "layouts/terminus.yaml", self.scratch)

    def case(self, support, *more, status=0):
        return self.result("case", self.write("case.yaml", HEAD + support), *more, status=status)

    def test_a_sound_case_holds_and_lists_the_hashes_of_its_inputs(self):
        result = self.case(TABLE_AND_SEARCH)
        self.assertEqual(statuses(result), dict.fromkeys(["G1", "S1", "Sn1", "Search", "Sn2"], "holds"))
        self.assertEqual(result["inputs"], [{"file": name, "sha256": hashlib.sha256((self.scratch / name).read_bytes()).hexdigest()}
                                            for name in ("case.yaml", "terminus.yaml")])

    def test_a_failure_rises_to_the_top_goal_and_is_shown_in_the_report(self):
        text = (self.scratch / "terminus.yaml").read_text()
        self.write("terminus.yaml", text.replace("[Approach, Throat, North]", "[Approach, Throat]"))
        report = self.scratch / "case.html"
        result = self.case(TABLE_AND_SEARCH, "--report", report, status=1)
        self.assertEqual(statuses(result), dict(G1="fails", S1="fails", Sn1="fails", Search="fails", Sn2="holds"))
        self.assertEqual([(one["node"], one["rule"]) for one in result["findings"]], [("Sn1", "clear-table"), ("Search", "collision")])
        page = report.read_text()
        for expected in ("Harbour &lt;branch&gt;", "Drivers obey signals.", "Train 2 runs into train 1 on North.",
                         result["inputs"][1]["sha256"]):
            self.assertIn(expected, page)
        self.assertGreaterEqual(page.count("<figure"), 3)

    def test_a_vacuous_rule_or_a_bare_goal_supports_nothing(self):
        for support in ("    - {evidence: Roads are warned., rule: [unguarded, crossing-warning]}", "    - {goal: To be argued.}"):
            with self.subTest(support):
                self.assertEqual(self.case(support, status=1)["status"], "unsupported")

    def test_a_search_that_is_cut_short_leaves_the_case_open(self):
        self.assertEqual(self.case("    - {evidence: Searched., verify: {max_states: 5}}", status=4)["status"], "unknown")

    def test_a_campaign_holds_within_the_fault_model_and_fails_beyond_it(self):
        self.write("line.yaml", ONE_TRAIN)
        leaf = "    - {evidence: Faults do no harm., scenario: line.yaml, campaign: {runs: 6, faults: [%s]}}"
        self.assertEqual(self.case(leaf % "crash")["status"], "holds")
        self.assertEqual(self.case(leaf % "runaway", status=1)["findings"][0]["node"], "Sn1")

    def test_the_protocol_can_be_searched(self):
        self.write("line.yaml", ONE_TRAIN)
        result = self.case("    - {evidence: Searched., scenario: line.yaml, verify: {crashes: 1}}")
        self.assertRegex(result["nodes"][1]["results"][0], r"\d+ states")
        result = self.case("    - {evidence: Searched., scenario: line.yaml, verify: {wipes: 1}}")
        self.assertIn("wipes 1", result["nodes"][1]["results"][0])

    def test_slips_are_refused_with_their_line(self):
        for support, cause in (("    - {evidence: Checked., rule: clear-tabel}", 'did you mean "clear-table"'),
                               ("    - {evidence: Trust us.}", "exactly one of"),
                               ("    - {evidence: Shaken., campaign: {runs: 5}}", "no trains"),
                               ("    - {goal: One., strategy: Two.}", "exactly one of")):
            with self.subTest(support):
                done = self.railmesh("case", self.write("case.yaml", HEAD + support), status=2)
                self.assertIn("case.yaml:8:", done.stderr)
                self.assertIn(cause, done.stderr)

    def test_the_demo_lines_case_holds(self):
        result = self.result("case", EXAMPLES / "safety-case/case.yaml")
        self.assertEqual(set(statuses(result).values()), {"holds"})
        self.assertIn("../isle-of-man.yaml", [one["file"] for one in result["inputs"]])
