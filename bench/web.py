#!/usr/bin/python3
"""The report of a 50-loop day, and what stalled browsers cost a run."""
import contextlib
import http.client
import os
import pathlib
import socket
import subprocess
import time

from common import BIN, RAILMESH, make_line, row, scratch  # first: it finds the tests' modules

from browser import LAPTOP, LiveRun, set_screen, start_browser

FIRST_PAINT = """const done = arguments[0];
const look = () => requestAnimationFrame(document.querySelector("#panel .train") ? () => done(performance.now()) : look);
look();"""


def report(line: pathlib.Path) -> None:
    page = line.with_suffix(".html")
    subprocess.run([RAILMESH, "sim", line, "--report", page], check=True, stdout=subprocess.DEVNULL)
    megabytes = page.stat().st_size / 1e6
    row("Report of the 50-loop day: size", "under 20 MB", f"{megabytes:.1f} MB", megabytes < 20)
    with start_browser() as browser:
        set_screen(browser, LAPTOP)
        times = []
        for _ in range(3):
            browser.get("about:blank")
            browser.get(page.as_uri())
            times.append(browser.execute_async_script(FIRST_PAINT) / 1000)
    median = sorted(times)[1]
    row("The same: opening it, until trains are drawn (median of 3)", "under 3 s", f"{median:.1f} s", median < 3)


def watched_run(line: pathlib.Path, stalled: int) -> tuple[float, float]:
    """Seconds and peak megabytes of the day at full speed, with this many browsers that never read."""
    run = LiveRun(BIN, "sim", line, "--speed", "0.001")
    with contextlib.ExitStack() as sockets:
        for number in range(stalled):
            peer = sockets.enter_context(socket.create_connection(("127.0.0.1", run.port)))
            peer.sendall(f"GET {'/state' if number % 2 else '/'} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode() * 50)
        control = sockets.enter_context(contextlib.closing(http.client.HTTPConnection("127.0.0.1", run.port)))
        control.request("POST", "/command", '{"speed": 100000}', {"Content-Type": "application/json"})
        control.getresponse().read()
        began = time.monotonic()
        run.process.stdout.readline()  # the summary: the server's farewell after it is no part of the run
        seconds = time.monotonic() - began
        run.process.stdout.read()
        return seconds, os.wait4(run.process.pid, 0)[2].ru_maxrss * 1024 / 1e6


def stalled_browsers(line: pathlib.Path) -> None:
    alone, stalled = (min(watched_run(line, count) for _ in range(3)) for count in (0, 200))
    row("50-loop day under `--web`, with no browser and with 200 stalled ones: time", "no slower (10% for noise)",
        f"{alone[0]:.1f} s, {stalled[0]:.1f} s", stalled[0] < 1.1 * alone[0])
    row("The same: peak memory", "no more (5% for noise)", f"{alone[1]:.0f} MB, {stalled[1]:.0f} MB",
        stalled[1] < 1.05 * alone[1])


def main() -> None:
    with scratch() as folder:
        line = make_line(folder, "timetable --loops 50 --trains 144")
        stalled_browsers(line)
        report(line)


if __name__ == "__main__":
    main()
