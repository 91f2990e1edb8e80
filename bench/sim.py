#!/usr/bin/python3
"""The simulator's speed and the line's capacity beside SUMO's, and the speed of campaigns. Prints Markdown rows."""
import json
import os
import pathlib
import re
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

ROOT = pathlib.Path(__file__).resolve().parents[1]
RAILMESH = pathlib.Path(os.environ.get("RAILMESH_BIN", ROOT / "build/release/bin")) / "railmesh"
TOOLS = ROOT.parent / "shared/tools"


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def best(times: int, *command: object) -> Run:
    runs = []
    for _ in range(times):
        began = time.perf_counter()
        done = subprocess.run(["/usr/bin/time", "-f", "%M", *map(str, command)], capture_output=True, text=True, check=True)
        runs.append(Run(time.perf_counter() - began, int(done.stderr.split()[-1]) / 1024, done.stdout))
    return min(runs)


def line(folder: pathlib.Path, arguments: str) -> pathlib.Path:
    file = folder / (re.sub(r"\W+", "-", arguments) + ".yaml")
    file.write_bytes(subprocess.check_output([TOOLS / "make-line", *arguments.split()]))
    return file


def sumo(scenario: pathlib.Path, times: int) -> Run:
    subprocess.run([TOOLS / "to-sumo", scenario, scenario.with_suffix("")], check=True)
    return best(times, "sumo", "-c", scenario.with_suffix("") / "run.sumocfg")


def row(what: str, target: str, measured: str, met: bool) -> None:
    print(f"| {what} | {target} | {measured} | {'met' if met else 'MISSED'} |", flush=True)


def speed(folder: pathlib.Path) -> None:
    day = line(folder, "timetable --loops 50 --trains 144")
    ours, peer = best(5, RAILMESH, "sim", day), sumo(day, 3)
    row("`sim`, 50 loops and 144 trains", "10 times as fast as SUMO, under 100 MB",
        f"{ours.seconds:.2f} s against {peer.seconds:.2f} s: {peer.seconds / ours.seconds:.1f} times; {ours.megabytes:.0f} MB",
        peer.seconds >= 10 * ours.seconds and ours.megabytes < 100)
    long = best(2, RAILMESH, "sim", line(folder, "timetable --loops 500 --trains 144"))
    row("`sim`, 500 loops", "at most 12 times as long, under 300 MB",
        f"{long.seconds:.2f} s: {long.seconds / ours.seconds:.1f} times; {long.megabytes:.0f} MB",
        long.seconds <= 12 * ours.seconds and long.megabytes < 300)


def capacity(folder: pathlib.Path) -> None:
    for loops, trains, headway in ((6, 24, 1200), (6, 24, 200), (10, 60, 60), (50, 144, 1200)):
        day = line(folder, f"timetable --loops {loops} --trains {trains} --headway {headway}")
        ours = json.loads(best(1, RAILMESH, "sim", day, "--json").output)["simulated_s"]
        peer = float(re.findall(r"Simulation ended at time: (\d+)", sumo(day, 1).output)[0])
        row(f"last train leaves: {loops} loops, {trains} trains, {headway} s headway", "at most 1.15 times SUMO's time",
            f"{ours:,.0f} s against {peer:,.0f} s: {ours / peer:.3f} times", ours <= 1.15 * peer)


def campaigns(folder: pathlib.Path) -> None:
    shuttle, runs = line(folder, "shuttle --loops 4 --trains 6 --hours 1"), 600
    one, two = (runs / best(2, RAILMESH, "campaign", shuttle, "--runs", runs, "--jobs", jobs).seconds for jobs in (1, 2))
    row("`campaign`, 4 loops and 6 shuttles for an hour", "50 runs a second on one core, 1.8 times that on two",
        f"{one:.0f} a second; {two / one:.2f} times", one >= 50 and two >= 1.8 * one)


if __name__ == "__main__":
    if not TOOLS.exists():
        sys.exit(print("| `sim` and `campaign` | | skipped: needs ../shared/tools | |"))
    with tempfile.TemporaryDirectory() as scratch:
        for measure in (speed, capacity, campaigns):
            measure(pathlib.Path(scratch))
