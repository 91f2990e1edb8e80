#!/usr/bin/python3
"""How the import grows with its input."""
import json
from collections.abc import Iterator

from common import RAILMESH, in_turn, row, scratch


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


def main() -> None:
    with scratch() as folder:
        for name, generate in (("OpenStreetMap", osm), ("railML 2", railml), ("RailJSON", railjson)):
            sources = {loops: folder / f"source-{loops}" for loops in (400, 4000)}
            for loops, source in sources.items():
                source.write_text("".join(generate(loops)))
            small, large = in_turn(*([RAILMESH, "import", source, "-o", folder / "out.yaml"] for source in sources.values()))
            time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
            row(f"`import` of {name}, 400 and 4,000 loops", "at most 12 times the time and memory",
                f"{small.seconds:.2f} to {large.seconds:.2f} s: {time:.1f} times; "
                f"{small.megabytes:.0f} to {large.megabytes:.0f} MB: {memory:.1f} times", time <= 12 and memory <= 12)


if __name__ == "__main__":
    main()
