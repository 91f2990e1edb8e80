"""A line that the last release deployed is upgraded board by board, while its trains run.

`scripts/test-release upgrade` runs this, with the old programs in $RAILMESH_OLD_BIN and the new in $RAILMESH_BIN.
"""
import json
import os
import pathlib
import shutil
import signal
import subprocess
import sys
import time
import unittest

HERE = pathlib.Path(__file__).resolve().parent
sys.path.append(str(HERE.parent / "system"))

import release_support as release  # noqa: E402
from daemon_support import until  # noqa: E402
from support import BIN as NEW, SystemTest  # noqa: E402

OLD = pathlib.Path(os.environ["RAILMESH_OLD_BIN"]).resolve()
LINE = HERE / "upgrade.yaml"
TRAINS = ("T1", "T2")
SECTIONS = ("S1", "S2")

# So that trains of both releases meet boxes of both.
IN_TURN = ("P2", "T1", "X1", "P4", "T2", "P1", "P3")


class Board:
    """A daemon in its deployed folder."""

    def __init__(self, folder, program):
        self.folder, self.program = folder, program
        subprocess.run([OLD / program, folder / "node.yaml", "--set-up"], check=True, capture_output=True)
        self.start(OLD)

    def start(self, bin):
        self.bin = bin
        with (self.folder / "log").open("a") as log:
            self.process = subprocess.Popen([bin / self.program, self.folder / "node.yaml"], stderr=log)

    def stop(self):
        self.process.terminate()
        return self.process.wait(60)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def wipe(self):
        self.kill()
        shutil.rmtree(self.folder / "state")
        self.start(self.bin)


class Upgrade(SystemTest):
    def start_line(self, world):
        self.site, self.trace = self.scratch / "site", self.scratch / "trace.jsonl"
        subprocess.run([OLD / "railmesh", "deploy", LINE, "-o", self.site, "--bench"], check=True, capture_output=True)
        release.move_to_free_ports(self.site)
        self.boards = {}
        for id, program in release.programs(self.site).items():
            self.boards[id] = Board(self.site / "nodes" / id, program)
            self.addCleanup(self.boards[id].kill)
        self.world = subprocess.Popen(
            [world / "railmesh", "run", LINE, "--json", "--speed", "40", "--trace", self.trace,
             "--world", self.site / "simulator/world.yaml", "--external", ",".join(self.boards),
             "--state-dir", self.scratch / "state"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.addCleanup(self.world.communicate)
        self.addCleanup(self.world.kill)

    def ctl(self, bin, *arguments):
        if self.world.poll() is not None:
            self.fail("the run has ended: " + self.world.stdout.read())
        for id, board in self.boards.items():
            self.assertIsNone(board.process.poll(), id + " has ended: " + (board.folder / "log").read_text()[-3000:])
        done = subprocess.run([bin / "railmesh", "ctl", "--config", self.site / "operators/dispatcher/ctl.yaml",
                               "--json", *map(str, arguments)], capture_output=True, text=True, timeout=120)
        self.assertIn(done.returncode, (0, 1), done.stderr)
        return json.loads(done.stdout)

    def do(self, bin, *command):
        """A command that did not reach every node is given again, as the manual says."""
        result = until(lambda: not (result := self.ctl(bin, *command))["silent"] and result)
        self.assertTrue(result["done"], (command, result))

    def status(self, bin, condition=lambda nodes: True):
        """Every node's, once all answer and the condition holds."""
        deadline = time.monotonic() + 300
        while True:
            nodes = {node["id"]: node for node in self.ctl(bin, "status")["nodes"]}
            if all(node["answered"] for node in nodes.values()) and condition(nodes):
                return nodes
            self.assertLess(time.monotonic(), deadline, f"it never came about; the line is left as {nodes}")
            time.sleep(0.3)

    def see_trains_call(self, bin, times):
        before = self.status(bin)
        self.status(bin, lambda now: all(now[id]["calls"] >= before[id]["calls"] + times for id in TRAINS))

    def drill(self, bin):
        """An operator's work, with the `ctl` of one release."""
        self.do(bin, "hold", "T2")
        self.status(bin, lambda now: now["T2"]["held"] and now["T2"]["speed"] == 0)
        self.do(bin, "resume", "T2")

        self.do(bin, "limit", "S1", 54)
        for section in SECTIONS:
            self.do(bin, "block", section)
        stood = self.status(bin, all_wait_in_stations)

        box = next(id for id, node in stood.items() if id not in TRAINS and "T1" in grants(node))
        self.wipe_and_commission(bin, box)
        for track in stood[box]["tracks"]:
            if not track["blocked"]:
                self.do(bin, "unblock", track["segment"])  # one that no other box remembers comes back blocked
        self.status(bin, lambda now: now[box]["tracks"] == stood[box]["tracks"] and
                    grants(now[box]) == grants(stood[box]))
        self.wipe_and_commission(bin, "T1", *whereabouts(stood["T1"]))
        self.assertTrue(self.status(bin)["T1"]["held"])
        self.do(bin, "resume", "T1")
        self.assertEqual([track["limit"] for track in self.status(bin)["P1"]["tracks"] if track["segment"] == "S1"],
                         [54])

        self.do(bin, "limit", "S1", "none")
        for section in SECTIONS:
            self.do(bin, "unblock", section)
        self.see_trains_call(bin, 1)

    def wipe_and_commission(self, bin, id, *options):
        self.boards[id].wipe()
        self.status(bin, lambda now: not now[id]["commissioned"])
        self.do(bin, "commission", id, *options)
        self.status(bin, lambda now: now[id]["commissioned"])

    def replace(self, id):
        mover = [id] if id in TRAINS else TRAINS
        self.status(NEW, lambda now: any(now[train]["speed"] > 20 for train in mover))
        self.assertEqual(self.boards[id].stop(), 0)
        self.boards[id].start(NEW)
        self.see_trains_call(NEW, 1)
        self.assertEqual([id for id, node in self.status(OLD).items() if not node["commissioned"]], [])

    def upgrade(self, world):
        self.start_line(world)
        self.assertCountEqual(self.boards, IN_TURN)
        self.see_trains_call(OLD, 1)
        self.drill(NEW)
        for id in IN_TURN:
            self.replace(id)
        self.drill(OLD)
        self.see_trains_call(OLD, 2)

        self.world.send_signal(signal.SIGINT)
        result = json.loads(self.world.communicate(timeout=120)[0])
        self.assertEqual((result["verdict"], result["violations"]), ("unknown", []))  # they would run for ever
        self.assertEqual([alarm["rule"] for alarm in result["alarms"]], ["not-commissioned"] * 4, result["alarms"])
        self.audit(LINE, self.trace)

    def test_under_the_old_monitor(self):
        self.upgrade(world=OLD)

    def test_under_the_new_monitor(self):
        self.upgrade(world=NEW)


def grants(box):
    return {entry["train"]: entry["holds"] for entry in box["trains"] if entry["holds"] != "nothing"}


def all_wait_in_stations(nodes):
    """With no lock left, since a box that is wiped under one needs a `release` as well."""
    trains = [nodes[id] for id in TRAINS]
    locks = [held for id, box in nodes.items() if id not in TRAINS for held in grants(box).values() if "lock" in held]
    obstacles = {train["wait"]["obstacle"] for train in trains}
    stand = all(train["speed"] == 0 for train in trains)
    return stand and not locks and obstacles in ({"blocked"}, {"blocked", "train"})


def whereabouts(train):
    """`head` is the farthest that the train may be. Its odometer is true, so it stands half way back."""
    back = train["uncertainty"] / 2
    head = train["head"] - back if train["heading"] == "ab" else train["head"] + back
    return ["--segment", train["segment"], "--head", head, "--heading", train["heading"], "--calls", train["calls"]]


if __name__ == "__main__":
    unittest.main()
