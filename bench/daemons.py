#!/usr/bin/python3
"""What the daemons cost: a durable grant, an idle daemon, a run with 100 of them, data, flash, and a slow disk."""
import contextlib
import json
import os
import pathlib
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator

from common import BIN, RAILMESH, make_line, measure, row, scratch  # first: it finds the tests' modules

import flash
import zmq
from cab import BRAKE, SIDING, TRACTION, Cab
from daemon_keys import Authority
from daemon_support import LINE, Daemon, Run, node, railway, request, until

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


def bytes_to(address: str) -> int:
    """Both ways, on the open connections to an address, with 52 bytes of IP and TCP for each segment."""
    facts = subprocess.check_output(["ss", "-tinH", "dst", address], text=True)
    return sum(int(count) * (52 if name.startswith("segs") else 1)
               for name, count in re.findall(r"\b(bytes_sent|bytes_received|segs_in|segs_out):(\d+)", facts))


def bytes_written(pid: int) -> int:
    return int(pathlib.Path(f"/proc/{pid}/io").read_text().split("\nwrite_bytes:")[1].split()[0])


def siding_train(folder: pathlib.Path, cab: Cab, box: str, **keys: object) -> Daemon:
    (folder / "siding.yaml").write_text(SIDING)
    train: Daemon = Daemon(folder / "T1", "T1", "tcc", scenario=folder / "siding.yaml", peers={"J": box},
                           field={"modbus": {"address": cab.address}}, **keys).set_up()
    return train


def telemetry(folder: pathlib.Path, seconds: int = 60) -> None:
    folder.mkdir()
    keys = {}
    for id in "monitor", "T1":
        public, secret = zmq.curve_keypair()
        (folder / f"{id}.curve").write_bytes(secret)
        keys[id] = public.decode()
    cab = Cab()
    with contextlib.ExitStack() as running:
        monitor = Daemon(folder / "monitor", "monitor", "monitor", scenario=folder / "siding.yaml",
                         keys={"curve": folder / "monitor.curve"}, peers={"T1": {"curve": keys["T1"]}})
        box = Daemon(folder / "J", "J", scenario=folder / "siding.yaml")
        train = siding_train(folder, cab, box.address, keys={"curve": folder / "T1.curve"},
                             monitor={"address": monitor.address, "curve": keys["monitor"]})
        for daemon in monitor, box.set_up(), train:
            running.callback(daemon.start().kill)

        def an_hour(speed: int) -> list[float]:
            cab.set_speed(speed)
            time.sleep(5)
            before = [bytes_to(peer.address) for peer in (monitor, box)]
            for _ in range(seconds):
                cab.registers[11] += 50 * speed
                time.sleep(1)
            return [(bytes_to(peer.address) - was) * 3600 / seconds / 1e6 for peer, was in zip((monitor, box), before)]

        (idle, stream), (moving, _) = an_hour(0), an_hour(5)
    row("an idle node's telemetry, with CURVE", "under 0.1 MB an hour",
        f"{idle:.3f} MB; a moving train's {moving:.2f} MB; an idle stream to a box {stream:.3f} MB", idle < 0.1)


def one_request(folder: pathlib.Path, count: int = 1000) -> None:
    folder.mkdir()
    authority = Authority(folder / "authority")
    box = Daemon(folder / "box", "P1", keys=authority.keys("box", "P1"), max_rate=1e6).set_up().start()
    marks = []

    def requests() -> Iterator[bytes]:
        for number in range(count + 1):
            yield request(sequence=number + 1, reserved=[number % 2]).SerializeToString()
            time.sleep(0.05 if number in (0, count) else 0.005)
            if number in (0, count):
                marks.append((bytes_to(box.address), bytes_written(box.process.pid)))

    try:
        with box.channel(**authority.calling("P1", authority.keys("train", "T1"))) as line:
            exchange = line.stream_stream("/railmesh.v1.Radio/Exchange", None, railway.Reply.FromString)
            list(exchange(requests(), metadata=[("railmesh-track", box.track)]))
    finally:
        box.kill()
    data, written = ((last - first) / count for first, last in zip(*marks))
    row("a request and its reply over TLS, saved", "none",
        f"{data:.0f} bytes on the link and {written / 1e3:.1f} kB to flash; {marks[0][0] / 1e3:.1f} kB to connect", True)


def slow_disk(folder: pathlib.Path) -> None:
    folder.mkdir()
    cab = Cab()
    train = siding_train(folder, cab, Daemon(folder / "J", "J").address)
    train.start(env={**os.environ, "LD_PRELOAD": str(flash.build(folder)), "FLASH_DELAY_MS": "500"})
    try:
        until(lambda: TRACTION in cab.drives)
        cab.set_speed(10)
        first = len(cab.drives)
        for _ in range(20):
            train.order(node.Order(by="bench", train={"resume": {}}))
    finally:
        train.kill()
    gap = max(later - earlier for earlier, later in zip(cab.times[first:], cab.times[first + 1:]))
    brakes = cab.drives[first:].count(BRAKE)
    row("a moving train that saves without a pause, at 500 ms a sync", "a command every 0.1 s, and no emergency brake",
        f"at most {gap:.2f} s between commands; {brakes} to brake", gap < 0.2 and brakes == 0)


def main() -> None:
    subprocess.run(["cmake", "--build", BIN.parent, "--target", PROBE.name], check=True, stdout=sys.stderr)
    with scratch() as folder:
        durable_grant(folder)
        idle_daemons(folder)
        long_life()
        hundred_daemons(folder)
        telemetry(folder / "telemetry")
        one_request(folder / "request")
        slow_disk(folder / "slow")


if __name__ == "__main__":
    main()
