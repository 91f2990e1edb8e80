"""What the first release stored is carried on to its end by today's programs. See docs/development.md."""
import contextlib
import json
import shutil
import sqlite3
import tarfile

import yaml

import release_support as release
from daemon_support import railway
from support import BIN, SystemTest


class ReleaseTest(SystemTest):
    def copy(self, name):
        return shutil.copytree(release.FIXTURES / name, self.scratch / name)


def starts(folder, program):
    """The number by which a journal tells its node's lives apart."""
    with contextlib.closing(sqlite3.connect(folder / "journal.db")) as journal:
        [[state]] = journal.execute("SELECT state FROM node")
    if program == "railmesh-tcc":
        return railway.TrainJournal.FromString(state).latest.epoch
    return railway.BoxJournal.FromString(state).incarnation


class DeployedFolder(ReleaseTest):
    def setUp(self):
        super().setUp()
        self.fixture = self.copy("deployed")
        with tarfile.open(self.fixture / "site-with-test-keys.tar.xz") as archive:
            archive.extractall(self.scratch)
        self.site, self.trace = self.scratch / "site", self.scratch / "trace.jsonl"

    def run_to_the_end(self, scenario, *options):
        result = self.result("run", scenario, "--trace", self.trace, *options)
        self.assertEqual([result[key] for key in ("verdict", "finished", "violations", "alarms")], ["ok", 4, [], []])
        self.audit(scenario, self.trace)

    def test_trains_go_on_from_journals_that_were_written_in_mid_journey(self):
        """Today's daemons bring the trains to where they were. Then the power fails, and the old journals go in."""
        text = (self.site / "simulator/line.yaml").read_text() + release.power_cuts(self.site, release.POWER_CUT)
        day = self.write("day.yaml", text + f"commands: [{{at: {release.RESUMED}, do: resume, target: Waiter}}]\n")
        swap = 'rm "$live"/journal.db*; cp "$stored"/journal.db* "$live"'
        self.run_to_the_end(day, "--speed", 100_000, "--state-dir", self.scratch / "state",
                            *release.before_start(2, swap, self.site, BIN, self.scratch))
        self.assertEqual(release.places(self.trace, release.POWER_CUT),
                         json.loads((self.fixture / "places.json").read_text()))

        # The old nodes had started once more than today's, so neither a blank node nor today's journal gives this.
        for id, program in release.programs(self.site).items():
            live, stored = self.scratch / "state/nodes" / id, self.site / "nodes" / id / "state"
            self.assertEqual(starts(live, program), starts(stored, program) + 1, id)

        # Only the old journals know of the hold and the limit.
        moves = [move for move in release.events(self.trace, "position") if move["t"] > release.POWER_CUT]
        self.assertGreaterEqual(min(move["t"] for move in moves if move["train"] == "Waiter"), release.RESUMED)
        self.assertLessEqual(max(move["speed"] for move in moves if "S2" in move["segments"]), release.LIMIT)

        in_turn = dict.fromkeys(move["train"] for move in moves if "M.2" in move["segments"])
        self.assertEqual(list(in_turn), ["Waiter", "Turner", "Stayer"])

    def test_its_configurations_and_keys_run_a_whole_day(self):
        release.move_to_free_ports(self.site)
        self.run_to_the_end(self.fixture / "line.yaml", "--world", self.site / "simulator/world.yaml", "--speed", 500)

    def test_deploying_it_again_keeps_its_keys_and_journals(self):
        kept = {file: file.read_bytes() for pattern in ("*.key", "key.pem", "certificate.pem", "journal.db*")
                for file in self.site.rglob(pattern)}
        self.assertGreater(len(kept), 50)
        self.railmesh("deploy", self.fixture / "line.yaml", "-o", self.site)
        self.assertEqual([file for file, old in kept.items() if file.read_bytes() != old], [])


class Story(ReleaseTest):
    def test_every_step_is_played_and_it_ends_in_its_jam(self):
        folder, again = self.copy("story"), self.scratch / "again.story"
        result = self.result("verify", folder / "line.yaml", "--replay", folder / "jam.story", "--save", again,
                             status=3)
        self.assertEqual([finding["rule"] for finding in result["findings"]], ["deadlock"])

        # A replay that lost its way would search on, and find the same jam by steps of its own.
        stored, played = (yaml.safe_load(story.read_text())["steps"] for story in (folder / "jam.story", again))
        self.assertEqual(played[:len(stored)], stored)


class Campaign(ReleaseTest):
    def test_the_same_command_keeps_the_days_that_are_done_and_runs_the_rest(self):
        folder = self.copy("campaign")
        log = folder / "out/runs-0-of-1.jsonl"
        stored = log.read_text()
        command = ["campaign", folder / "line.yaml", "--runs", release.CAMPAIGN_RUNS, "--out", folder / "out"]
        self.assertEqual(self.result(*command, "--merge", status=4)["runs"], release.CAMPAIGN_RUNS // 2)

        result = self.result(*command)
        self.assertEqual([result[key] for key in ("verdict", "runs", "missing")], ["ok", release.CAMPAIGN_RUNS, 0])
        self.assertTrue(log.read_text().startswith(stored))
        days = [json.loads(line) for file in (folder / "out").glob("runs-*")
                for line in file.read_text().splitlines() if line.endswith("}")]
        self.assertEqual(sorted(day["seed"] for day in days), list(range(1, release.CAMPAIGN_RUNS + 1)))
        self.assertAlmostEqual(result["simulated_s"], sum(day["simulated_s"] for day in days), delta=1)

    def test_a_day_that_it_saved_runs_again(self):
        self.assertEqual(self.result("sim", release.FIXTURES / "campaign/out/ok-1.yaml")["finished"], 2)


class Beacons(ReleaseTest):
    def test_each_keeps_its_number_and_its_place(self):
        """They are bolted to real track, and a train that meets an unexpected one has lost its position."""
        folder, digests = release.FIXTURES / "beacons", {}
        for line in folder.glob("*.yaml"):
            self.railmesh("deploy", line, "-o", self.scratch / line.stem)
            digests[line.name] = release.beacon_digest(self.scratch / line.stem)
        self.assertEqual(digests, json.loads((folder / "digests.json").read_text()))
