#!/usr/bin/python3
"""`railmesh verify` on the three example stations, beside SPIN on the exported model."""
import pathlib

from common import RAILMESH, measure, row, scratch

LOGICS = pathlib.Path(__file__).resolve().parents[1] / "examples/logic"
MOST_SECONDS = 10


def main() -> None:
    for name in ("two-processes", "four-processes", "seven-processes"):
        logic = LOGICS / f"{name}.yaml"
        with scratch() as folder:
            ours = measure(RAILMESH, "verify", logic, "--json", folder=folder)
            measure(RAILMESH, "export", "promela", logic, "-o", folder / "logic.pml")
            spin = [measure(*command.split(), folder=folder)
                    for command in ("spin -o2 -a logic.pml", "cc -O2 -w -DSAFETY -o pan pan.c", "./pan -m1000000")]
        row(f"`verify` on the logic {name}.yaml", f"`ok` within {MOST_SECONDS} s, and SPIN agrees",
            f"{ours.json()['states']:,} states, {ours.seconds:.2f} s; "
            f"SPIN {sum(step.seconds for step in spin):.2f} s, of which {spin[-1].seconds:.2f} s is its search",
            ours.seconds < MOST_SECONDS and "errors: 0" in spin[-1].output)


if __name__ == "__main__":
    main()
