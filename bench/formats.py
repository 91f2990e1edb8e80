#!/usr/bin/python3
"""How the import grows with its input, and how long a large scenario takes to read. Prints Markdown rows."""
import json
import os
import pathlib
import subprocess
import tempfile
from collections.abc import Iterator

ROOT = pathlib.Path(__file__).resolve().parents[1]
RAILMESH = pathlib.Path(os.environ.get("RAILMESH_BIN", ROOT / "build/release/bin")) / "railmesh"


def osm(loops: int) -> Iterator[str]:
    """Every 2.2 km a station with a loop, and a level crossing."""
    yield '<osm version="0.6">\n'
    steps = 20
    for n in range(loops * steps + 1):
        tags = {5: '<tag k="railway" v="level_crossing"/>', 11: f'<tag k="railway" v="station"/><tag k="name" v="Stop {n}"/>'}
        yield f'<node id="{2 * n + 1}" lat="0" lon="{n / 1000:.3f}">{tags.get(n % steps, "")}</node>\n'
        if n % steps == 11:
            yield f'<node id="{2 * n + 2}" lat="0.00005" lon="{n / 1000:.3f}"/>\n'
    for first in range(0, loops * steps, steps):
        main = [2 * n + 1 for n in range(first, first + steps + 1)]
        for way, nodes in ((first + 1, main), (first + 2, [main[10], main[11] + 1, main[13]])):
            yield f'<way id="{way}">' + "".join(f'<nd ref="{n}"/>' for n in nodes) + '<tag k="railway" v="rail"/></way>\n'
    yield "</osm>\n"


def railml(loops: int) -> Iterator[str]:
    """One long track, with all the loops along it."""
    yield f'<railml><track id="main"><trackTopology><trackBegin pos="0"/><trackEnd pos="{loops * 2000}"/><connections>\n'
    for n in range(loops):
        for end, at, way in (("a", 800, "outgoing"), ("b", 1200, "incoming")):
            yield f'<switch id="{end}{n}" pos="{n * 2000 + at}"><connection id="{end}{n}" ref="l{end}{n}" orientation="{way}"/></switch>\n'
    yield "</connections></trackTopology></track>\n"
    for n in range(loops):
        yield (f'<track id="loop{n}"><trackTopology><trackBegin pos="0"><connection id="la{n}" ref="a{n}"/></trackBegin>'
               f'<trackEnd pos="410"><connection id="lb{n}" ref="b{n}"/></trackEnd></trackTopology></track>\n')
    yield "</railml>\n"


def railjson(loops: int) -> Iterator[str]:
    tracks = [{"id": f"{kind}{n}", "length": length} for n in range(loops) for kind, length in (("s", 2000), ("a", 400), ("b", 400))]
    switches = [{"id": f"{near}{n}", "switch_type": "point_switch",
                 "ports": {"A": {"track": f"s{toe}", "endpoint": far}, "B1": {"track": f"a{n}", "endpoint": near}, "B2": {"track": f"b{n}", "endpoint": near}}}
                for n in range(loops) for toe, near, far in ((n, "BEGIN", "END"), (n + 1, "END", "BEGIN"))]
    yield json.dumps({"track_sections": [*tracks, {"id": f"s{loops}", "length": 2000}], "switches": switches})


def long_line(segments: int) -> Iterator[str]:
    yield "railmesh: 1\nsegments:\n"
    yield from (f"  - {{id: S{n}, length: 1000, speed: 100, gradient: 2.5}}\n" for n in range(segments))
    yield f"boxes:\n  - {{id: A, kind: buffer, b: S0}}\n  - {{id: B, kind: buffer, a: S{segments - 1}}}\n"
    yield from (f"  - {{id: J{n}, kind: boundary, a: S{n - 1}, b: S{n}}}\n" for n in range(1, segments))


def measure(*arguments: object) -> tuple[float, float]:
    """CPU seconds and peak megabytes, the least of three runs. GNU time keeps this script's own memory out of the peak."""
    runs = []
    for _ in range(3):
        command = ["/usr/bin/time", "-f", "%U %S %M", str(RAILMESH), *map(str, arguments)]
        user, system, kilobytes = subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()[-3:]
        runs.append((max(float(user) + float(system), 0.01), int(kilobytes) / 1024))
    return min(runs)


def row(what: str, target: str, measured: str, met: bool) -> None:
    print(f"| {what} | {target} | {measured} | {'met' if met else 'MISSED'} |", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        source, out = pathlib.Path(folder, "source"), pathlib.Path(folder, "out.yaml")
        for name, generate in (("OpenStreetMap", osm), ("railML 2", railml), ("RailJSON", railjson)):
            results = []
            for loops in (400, 4000):
                source.write_text("".join(generate(loops)))
                results.append(measure("import", source, "-o", out))
            (time, memory), (time10, memory10) = results
            row(f"import {name}, 400 and 4,000 loops", "at most 12 times the time and memory",
                f"{time:.2f} to {time10:.2f} s ({time10 / time:.1f}x), {memory:.0f} to {memory10:.0f} MB ({memory10 / memory:.1f}x)",
                time10 <= 12 * time and memory10 <= 12 * memory)
        source.write_text("".join(long_line(110_000)))
        time, memory = measure("check", source)
        row(f"check a scenario of {source.stat().st_size / 1e6:.0f} MB", "under 5 s", f"{time:.1f} s, {memory:.0f} MB", time < 5)


if __name__ == "__main__":
    main()
