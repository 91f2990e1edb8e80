#!/usr/bin/python3
"""What the daemons cost: a durable grant, an idle daemon, and a run with 100 of them."""
import contextlib
import json
import os
import pathlib
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator

from common import BIN, RAILMESH, make_line, measure, row, scratch  # first: it finds the tests' modules

from daemon_keys import Authority
from daemon_support import LINE, Daemon, Run

PROBE = BIN / "grant-probe"


def probe(*arguments: object) -> float:
    return float(subprocess.check_output([PROBE, *map(str, arguments)]))


def resident_mb(pid: int) -> float:
    return int(pathlib.Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def cpu_seconds(pid: int) -> float:
    threads = pathlib.Path(f"/proc/{pid}/task").glob("*/schedstat")
    return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9


@contextlib.contextmanager
def box_and_train(folder: pathlib.Path) -> Iterator[tuple[Daemon, Daemon]]:
    """A running box with keys, and the configuration of a train that knows it."""
    folder.mkdir(exist_ok=True)
    authority = Authority(folder / "authority")
    box = Daemon(folder / "box", "P1", keys=authority.keys("box", "P1"), max_rate=1e6).set_up().start()
    try:
        yield box, Daemon(folder / "train", "T1", keys=authority.keys("train", "T1"), peers={"P1": box.address})
    finally:
        box.kill()


def durable_grant(folder: pathlib.Path) -> None:
    rounds: list[tuple[float, float, float]] = []
    with box_and_train(folder / "grant") as (box, train):
        for _ in range(5):
            grant = probe("ask", train.config, 4000)
            box.kill()
            with subprocess.Popen([PROBE, "serve", box.config]) as server:
                try:
                    time.sleep(0.3)
                    echo = probe("ask", train.config, 4000)
                finally:
                    server.kill()
            rounds.append((grant, echo, probe("commit", box.folder / "bare.db", 4000)))
            box.start()
    grant, echo, commit = map(statistics.median, zip(*rounds))
    ratio = grant / (echo + commit)
    row("a durable grant over mutual TLS, request to reply", "at most 2 times a bare echo plus a bare commit",
        f"{ratio:.2f} times: {grant:.0f} µs against {echo:.0f} + {commit:.0f} µs", ratio <= 2)


def idle_daemons(folder: pathlib.Path, seconds: float = 20) -> None:
    (folder / "line.yaml").write_text(LINE.read_text().replace("depart: 20", "depart: 3600"))
    run = Run(folder, folder / "line.yaml", "--speed", 1)
    try:
        with box_and_train(folder / "idle") as (box, train):
            probe("ask", train.config, 2)
            time.sleep(3)
            pids = {"box with TLS on its own 10 Hz cycle, no Modbus": box.process.pid,
                    "box under `run`": run.nodes()["P1"]["pid"], "train under `run`": run.nodes()["T1"]["pid"]}
            before = {name: cpu_seconds(pid) for name, pid in pids.items()}
            time.sleep(seconds)
            for name, pid in pids.items():
                share, memory = (cpu_seconds(pid) - before[name]) / seconds, resident_mb(pid)
                row(f"an idle {name}", "under 30 MB resident and 1% of a core", f"{memory:.1f} MB, {share:.2%}",
                    memory < 30 and share < 0.01)
    finally:
        run.kill()


def long_life(requests: int = 1_000_000) -> None:
    with scratch("/dev/shm") as memory_disk, box_and_train(memory_disk) as (box, train):
        def sizes() -> tuple[float, float]:
            return resident_mb(box.process.pid), sum(file.stat().st_size for file in box.folder.glob("journal.db*")) / 1e6

        probe("ask", train.config, 10_000)
        before = sizes()
        probe("ask", train.config, requests)
        after = sizes()
    row(f"a box over {requests:,} requests, each of them saved", "memory and journal size flat",
        f"{before[0]:.1f} to {after[0]:.1f} MB resident; journal {before[1]:.2f} to {after[1]:.2f} MB",
        after[0] < before[0] + 1 and after[1] <= before[1] * 1.01)


def hundred_daemons(folder: pathlib.Path) -> None:
    what = "`run` with 100 daemons, start-up included"
    line, state = make_line(folder, "shuttle --loops 35 --trains 28 --hours 1"), folder / "hundred"
    run = measure(RAILMESH, "run", line, "--speed", 100_000, "--json", "--state-dir", state)
    speed = run.json()["simulated_s"] / run.seconds
    daemons = len(json.loads((state / "nodes.json").read_text()))
    row(what, "at least 20 times real time", f"{speed:.0f} times, with {daemons} nodes of which {run.json()['trains']} are trains",
        speed >= 20 and daemons >= 100)


def main() -> None:
    subprocess.run(["cmake", "--build", BIN.parent, "--target", PROBE.name], check=True, stdout=sys.stderr)
    with scratch() as folder:
        durable_grant(folder)
        idle_daemons(folder)
        long_life()
        hundred_daemons(folder)


if __name__ == "__main__":
    main()
