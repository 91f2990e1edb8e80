#!/usr/bin/python3
"""`railmesh verify`, beside SPIN on the exported model."""
import math
import pathlib

from common import EXAMPLES, RAILMESH, Measured, make_line, measure, row, scratch

NAERUM = EXAMPLES / "naerum.yaml"
MOST_MEGABYTES = 4000
STATUS = {"ok": 0, "stuck": 3}


def verify(name: str, scenario: pathlib.Path, verdict: str, most_seconds: float = math.inf, flags: str = "") -> Measured:
    run = measure(RAILMESH, "verify", scenario, "--json", *flags.split(), status=STATUS[verdict], folder=scenario.parent)
    target = f"`{verdict}` within 4 GB" + (f" and {most_seconds} s" if most_seconds < math.inf else "")
    row(f"`{f'verify {flags}'.strip()}` on {name}", target,
        f"{run.json()['states']:,} states, {run.seconds:.2f} s, {run.megabytes:.0f} MB",
        run.seconds < most_seconds and run.megabytes <= MOST_MEGABYTES)
    return run


def against_spin(folder: pathlib.Path, ours: Measured) -> None:
    measure(RAILMESH, "export", "promela", NAERUM, "-o", folder / "line.pml")
    generate, compiled, search = (measure(*command.split(), folder=folder)
                                  for command in ("spin -a line.pml", "cc -O2 -w -DSAFETY -o pan pan.c", "./pan -m1000000"))
    total = generate.seconds + compiled.seconds + search.seconds
    row("`verify` on naerum.yaml, against SPIN", "no slower than SPIN on the exported model, compile time included",
        f"{ours.seconds:.2f} s; SPIN {total:.2f} s, of which {search.seconds:.2f} s is its search",
        "errors: 0" in search.output and ours.seconds <= total)


def main() -> None:
    with scratch() as folder:
        against_spin(folder, verify("naerum.yaml", NAERUM, "ok", 60))
        for line, verdict, most_seconds, flags in (
                ("timetable --loops 10 --trains 2", "ok", 120, ""),
                ("timetable --loops 1 --trains 2 --crossings 1", "ok", math.inf, "--crashes 1 --cancels 1"),
                ("shuttle --loops 1 --trains 6", "stuck", math.inf, "")):
            verify(f"`make-line {line}`", make_line(folder, line), verdict, most_seconds, flags)


if __name__ == "__main__":
    main()
