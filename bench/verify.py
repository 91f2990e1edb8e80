#!/usr/bin/python3
"""Measures `railmesh verify`, beside SPIN on the exported model. Prints Markdown rows."""
import dataclasses
import json
import os
import pathlib
import shutil
import subprocess
import tempfile
import time

ROOT = pathlib.Path(__file__).resolve().parents[1]
RAILMESH = pathlib.Path(os.environ.get("RAILMESH_BIN", ROOT / "build/release/bin")).resolve() / "railmesh"
SHARED = ROOT.parent / "shared"
NAERUM = SHARED / "scenarios/naerum.yaml"
MOST_MIB = 4096


@dataclasses.dataclass
class Run:
    output: str
    seconds: float
    mib: float


def measure(folder: pathlib.Path, *command: object) -> Run:
    began = time.monotonic()
    with subprocess.Popen(list(map(str, command)), cwd=folder, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout
        output = child.stdout.read()
        usage = os.wait4(child.pid, 0)[2]
    return Run(output, time.monotonic() - began, usage.ru_maxrss / 1024)


def row(what: str, target: str, measured: str, met: bool) -> None:
    print(f"| {what} | {target} | {measured} | {'met' if met else 'MISSED'} |", flush=True)


def verify(folder: pathlib.Path, name: str, scenario: pathlib.Path, verdict: str, most_seconds: float | None = None,
           flags: str = "") -> Run:
    run = measure(folder, RAILMESH, "verify", scenario, "--json", *flags.split())
    result = json.loads(run.output)
    target = f"`{verdict}`" + (f" in under {most_seconds} s, within 4 GiB" if most_seconds else "")
    met = result["verdict"] == verdict and (not most_seconds or (run.seconds < most_seconds and run.mib <= MOST_MIB))
    row(f"`{f'verify {flags}'.strip()}` on {name}", target,
        f"`{result['verdict']}`, {result['states']:,} states, {run.seconds:.2f} s, {run.mib:.0f} MiB", met)
    return run


def against_spin(folder: pathlib.Path, ours: Run) -> None:
    if not shutil.which("spin"):
        print("skipped: the comparison with SPIN needs Debian's spin")
        return
    subprocess.run([RAILMESH, "export", "promela", NAERUM, "-o", folder / "line.pml"], check=True)
    generate, compiled, search = (measure(folder, *command.split())
                                  for command in ("spin -a line.pml", "cc -O2 -w -DSAFETY -o pan pan.c", "./pan -m1000000"))
    total = generate.seconds + compiled.seconds + search.seconds
    row("`verify` on naerum.yaml, against SPIN", "no slower than SPIN on the exported model, compile time included",
        f"{ours.seconds:.2f} s; SPIN {total:.2f} s, of which {search.seconds:.2f} s is its search",
        "errors: 0" in search.output and ours.seconds <= total)


def main() -> None:
    if not NAERUM.exists():
        print("skipped: the verify rows need ../shared")
        return
    with tempfile.TemporaryDirectory(prefix="railmesh-bench-") as name:
        folder = pathlib.Path(name)
        against_spin(folder, verify(folder, "naerum.yaml", NAERUM, "ok", 60))
        for line, verdict, most_seconds, flags in (
                ("timetable --loops 10 --trains 2", "ok", 120, ""),
                ("timetable --loops 1 --trains 2 --crossings 1", "ok", None, "--crashes 1 --cancels 1"),
                ("shuttle --loops 1 --trains 6", "stuck", None, "")):
            (folder / "line.yaml").write_bytes(subprocess.check_output([SHARED / "tools/make-line", *line.split()]))
            verify(folder, f"`make-line {line}`", folder / "line.yaml", verdict, most_seconds, flags)


if __name__ == "__main__":
    main()
