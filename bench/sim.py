#!/usr/bin/python3
"""The simulator's speed and the line's capacity beside SUMO's, and the speed of campaigns."""
import pathlib
import re
import subprocess

from common import RAILMESH, TOOLS, in_turn, make_line, measure, row, scratch


def sumo_command(scenario: pathlib.Path) -> list[object]:
    subprocess.run([TOOLS / "to-sumo", scenario, scenario.with_suffix("")], check=True)
    return ["sumo", "-c", scenario.with_suffix("") / "run.sumocfg"]


def speed(folder: pathlib.Path) -> None:
    day, long_day = (make_line(folder, f"timetable --loops {loops} --trains 144") for loops in (50, 500))
    peer, ours, long = in_turn(sumo_command(day), [RAILMESH, "sim", day], [RAILMESH, "sim", long_day])
    row("`sim`, 50 loops and 144 trains", "10 times as fast as SUMO, under 100 MB",
        f"{ours.seconds:.2f} s against {peer.seconds:.2f} s: {peer.seconds / ours.seconds:.1f} times; {ours.megabytes:.0f} MB",
        peer.seconds >= 10 * ours.seconds and ours.megabytes < 100)
    row("`sim`, 500 loops", "at most 12 times as long, under 300 MB",
        f"{long.seconds:.2f} s: {long.seconds / ours.seconds:.1f} times; {long.megabytes:.0f} MB",
        long.seconds <= 12 * ours.seconds and long.megabytes < 300)


def capacity(folder: pathlib.Path) -> None:
    for loops, trains, headway in ((6, 24, 1200), (6, 24, 200), (10, 60, 60), (50, 144, 1200)):
        day = make_line(folder, f"timetable --loops {loops} --trains {trains} --headway {headway}")
        ours = measure(RAILMESH, "sim", day, "--json").json()["simulated_s"]
        peer = float(re.findall(r"Simulation ended at time: (\d+)", measure(*sumo_command(day)).output)[0])
        row(f"last train leaves: {loops} loops, {trains} trains, {headway} s headway", "at most 1.15 times SUMO's time",
            f"{ours:,.0f} s against {peer:,.0f} s: {ours / peer:.3f} times", ours <= 1.15 * peer)


def campaigns(folder: pathlib.Path) -> None:
    shuttle, runs = make_line(folder, "shuttle --loops 4 --trains 6 --hours 1"), 600
    commands = ([RAILMESH, "campaign", shuttle, "--runs", runs, "--jobs", jobs] for jobs in (1, 2))
    one, two = (runs / run.seconds for run in in_turn(*commands))
    row("`campaign`, 4 loops and 6 shuttles for an hour", "50 runs a second on one core, 1.8 times that on two",
        f"{one:.0f} a second; {two / one:.2f} times", one >= 50 and two >= 1.8 * one)


def main() -> None:
    with scratch() as folder:
        speed(folder)
        capacity(folder)
        campaigns(folder)


if __name__ == "__main__":
    main()
