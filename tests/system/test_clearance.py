"""Fouling points, as the commands and the independent auditor see them."""
from support import EXAMPLES, ROOT, SystemTest

TIGHT = ROOT / "tests/cases/safety/tight-loop.yaml"


class Clearance(SystemTest):
    def warned(self, scenario):
        advice = [one["text"] for one in self.result("check", scenario)["advice"] if one["rule"] == "clearance"]
        notes = self.result("deploy", scenario, "-o", self.scratch / scenario.stem, "--bench")["notes"]
        return len(advice), sum("clearance" in note for note in notes)

    def test_check_and_deploy_warn_of_a_point_without_one(self):
        self.assertEqual(self.warned(TIGHT), (2, 1))
        self.assertEqual(self.warned(self.write("given.yaml", TIGHT.read_text() + "settings: {clearance: 40}")), (0, 0))

    def test_the_examples_give_one(self):
        for example in EXAMPLES.glob("*.yaml"):
            self.assertNotIn("clearance", [one["rule"] for one in self.result("check", example)["advice"]], example)

    def test_the_auditor_finds_the_fouling_that_a_clearance_prevents(self):
        given = self.write("given.yaml", TIGHT.read_text() + "settings: {clearance: 40}")
        trace = self.scratch / "trace.jsonl"
        self.railmesh("sim", TIGHT, "--trace", trace)
        self.assertEqual(self.audit(given, trace, status=1)["rules"], ["fouling"])
        self.railmesh("sim", given, "--trace", trace)
        self.assertEqual(self.audit(given, trace)["findings"], 0)

    def test_only_a_point_has_one(self):
        wrong = self.write("wrong.yaml", TIGHT.read_text().replace("b: S1}", "b: S1, clearance: 5}"))
        self.assertIn('only a point has "clearance"', self.railmesh("check", wrong, status=2).stderr)
