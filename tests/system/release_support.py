"""What the tests of a past release share with tests/release/make-fixtures, which makes their input."""
import csv
import hashlib
import json
import re
import shlex
import socket
from contextlib import ExitStack

from support import ROOT

FIXTURES = ROOT / "tests/release/format-1"

# Each train is then minutes away from its last change and its next, so a release's own timing does not matter.
POWER_CUT = 600
RESUMED = 1500
LIMIT = 30
CAMPAIGN_RUNS = 24


def programs(site):
    """The name of each node's daemon, by its id."""
    return {folder.name: re.search(r"railmesh-(tcc|switchbox)", (folder / "install").read_text())[0]
            for folder in sorted((site / "nodes").iterdir())}


def move_to_free_ports(site):
    """Changes nothing else in a deployed folder."""
    with ExitStack() as probes:
        moved = {}

        def free_address(old):
            if old[0] not in moved:
                probe = probes.enter_context(socket.socket())
                probe.bind(("127.0.0.1", 0))
                moved[old[0]] = "127.0.0.1:%d" % probe.getsockname()[1]
            return moved[old[0]]

        for file in site.rglob("*.yaml"):
            file.write_text(re.sub(r"127\.0\.0\.1:\d+", free_address, file.read_text()))


def power_cuts(site, *times):
    """A scenario's faults: at each time, every node is killed, and stays down until the radio is silent."""
    return "faults:\n" + "".join(f"  - {{at: {at}, kind: crash, target: {id}, for: 10}}\n"
                                 for at in times for id in programs(site))


def before_start(number, command, site, bin, scratch):
    """Options for `run`, which make each node run a shell command before it starts for the given time.

    The world waits for a node that is starting, so this takes no simulated time. In the command, $live is the folder
    of the journal in use, and $stored that of the deployed one."""
    options = []
    for id, program in programs(site).items():
        script = scratch / f"start-{id}"
        script.write_text(f"""#!/bin/sh -e
live=$(dirname "$1") stored={shlex.quote(str(site / "nodes" / id / "state"))}
echo >>"$0.starts"
if [ "$(wc -l <"$0.starts")" = {number} ]; then {command}; fi
exec {shlex.quote(str(bin / program))} "$@"
""")
        script.chmod(0o755)
        options += ["--program", f"{id}={script}"]
    return options


def events(trace, kind):
    return [event for event in map(json.loads, trace.read_text().splitlines()) if event["event"] == kind]


def places(trace, time):
    return {event["train"]: {"segments": event["segments"], "heading": event["heading"], "moving": event["speed"] > 0}
            for event in events(trace, "position") if event["t"] < time}


def beacon_digest(site):
    """Of each beacon's number and place. The list may gain columns."""
    with (site / "beacons.csv").open(newline="") as file:
        rows = [[row[key] for key in ("number", "segment", "metres_from_a", "heading")] for row in csv.DictReader(file)]
    return {"beacons": len(rows), "sha256": hashlib.sha256(json.dumps(rows).encode()).hexdigest()}
