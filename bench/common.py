"""What the benchmarks share. Each prints rows of one Markdown table, and `run` prints its head."""
import contextlib
import json
import pathlib
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

sys.path.append(str(pathlib.Path(__file__).resolve().parents[1] / "tests/system"))

from support import BIN, EXAMPLES, TOOLS  # noqa: E402, F401

RAILMESH = BIN / "railmesh"


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    output: str

    def json(self) -> dict[str, Any]:
        return json.loads(self.output)


def measure(*command: object, folder: pathlib.Path | None = None, status: int = 0) -> Measured:
    """GNU time keeps this script's own memory out of the peak."""
    began = time.perf_counter()
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *map(str, command)], cwd=folder, capture_output=True, text=True)
    seconds = time.perf_counter() - began
    if done.returncode != status:
        sys.exit(f"{' '.join(map(str, command))} ended with {done.returncode}:\n{done.stdout}{done.stderr}")
    return Measured(seconds, int(done.stderr.split()[-1]) * 1024 / 1e6, done.stdout)


def in_turn(*commands: Sequence[object], rounds: int = 7) -> list[Measured]:
    """The median run of each. They take turns, so that a machine whose speed changes is fair to all of them. The best
    run would favour a short command, which more often fits into a quick spell."""
    runs = [[measure(*command) for command in commands] for _ in range(rounds)]
    return [statistics.median_low(of_one) for of_one in zip(*runs)]


def row(what: str, target: str, measured: str, met: bool) -> None:
    print(f"| {what} | {target} | {measured} | {'met' if met else 'MISSED'} |", flush=True)


def make_line(folder: pathlib.Path, arguments: str) -> pathlib.Path:
    file = folder / (re.sub(r"\W+", "-", arguments) + ".yaml")
    file.write_bytes(subprocess.check_output([TOOLS / "make-line", *arguments.split()]))
    return file


@contextlib.contextmanager
def scratch(parent: str | None = None) -> Iterator[pathlib.Path]:
    with tempfile.TemporaryDirectory(prefix="railmesh-bench-", dir=parent) as name:
        yield pathlib.Path(name)
