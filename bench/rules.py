#!/usr/bin/python3
"""Figures for the design rules and for signalled layouts."""
from common import EXAMPLES, RAILMESH, Measured, measure, row, scratch

TARGET_SECONDS = 10


def report(what: str, run: Measured, count: str) -> None:
    row(what, f"under {TARGET_SECONDS} s", f"{run.seconds:.2f} s, {run.json()[count]:,} {count}", run.seconds < TARGET_SECONDS)


def long_line(loops: int) -> str:
    """A single line with a crossing between each two loops, and a train each way that calls at them all."""
    segments = ["{id: S0, length: 4000}"]
    boxes = ["{id: West, kind: portal, b: S0}", f"{{id: East, kind: portal, a: S{loops}}}"]
    for n in range(1, loops + 1):
        segments += [f"{{id: L{n}.{way}, length: 300, speed: 60, direction: {way}, station: L{n}}}" for way in ("ab", "ba")]
        segments.append(f"{{id: S{n}, length: 4000, speed: 100, gradient: {n % 21 - 10}}}")
        boxes += [f"{{id: P{n}a, kind: point, a: S{n - 1}, b: [L{n}.ab, L{n}.ba]}}",
                  f"{{id: P{n}b, kind: point, a: [L{n}.ab, L{n}.ba], b: S{n}}}",
                  f"{{id: X{n}, kind: crossing, across: {{S{n}: 2000}}}}"]
    calls = [f"L{n}" for n in range(1, loops + 1)]
    return document(segments=segments, boxes=boxes, train_types=[
        "{id: dmu, length: 42, max_speed: 120, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1, brake_delay: 2}"
    ], trains=[f"{{id: Down, type: dmu, start: West, stops: [{', '.join(calls)}, East]}}",
               f"{{id: Up, type: dmu, start: East, stops: [{', '.join(reversed(calls))}, West]}}"])


def signalled_line(stations: int) -> str:
    """A one-way line of two-platform stations, with four routes to each."""
    segments = ["{id: In, length: 400, direction: ab}", "{id: S0, length: 900, direction: ab}"]
    boxes = ["{id: West, kind: portal, b: In}", "{id: J0, kind: boundary, a: In, b: S0}",
             f"{{id: East, kind: portal, a: S{stations}}}"]
    signals = ["{id: Entry, from: In, to: S0}"]
    routes = ["{id: R0, signal: Entry, clear: [S0]}"]
    for n in range(1, stations + 1):
        segments += [f"{{id: {name}{n}, length: 900, direction: ab}}" for name in "TABS"]
        boxes += [f"{{id: J{n}, kind: boundary, a: S{n - 1}, b: T{n}}}", f"{{id: P{n}, kind: point, a: T{n}, b: [A{n}, B{n}]}}",
                  f"{{id: Q{n}, kind: point, a: [A{n}, B{n}], b: S{n}}}"]
        signals.append(f"{{id: Home{n}, from: S{n - 1}, to: T{n}}}")
        for track in (f"A{n}", f"B{n}"):
            signals.append(f"{{id: Start{track}, from: {track}, to: S{n}}}")
            routes += [f"{{id: In{track}, signal: Home{n}, points: {{P{n}: {track}}}, clear: [T{n}, {track}], release: {{P{n}: {track}}}}}",
                       f"{{id: Out{track}, signal: Start{track}, points: {{Q{n}: {track}}}, clear: [S{n}], release: {{Q{n}: S{n}}}}}"]
    return document(segments=segments, boxes=boxes, signals=signals, routes=routes)


def document(**lists: list[str]) -> str:
    return "railmesh: 1\n" + "".join(f"{key}:\n" + "".join(f"  - {item}\n" for item in items) for key, items in lists.items())


def main() -> None:
    report("`verify` of a double junction (22 tracks, 9 signals, 10 routes), any number of trains",
           measure(RAILMESH, "verify", EXAMPLES / "layouts/double-junction.yaml", "--json"), "states")
    with scratch() as folder:
        file = folder / "large.yaml"
        for kind, text in (("scenario", long_line(29_200)), ("signalled layout", signalled_line(13_300))):
            file.write_text(text)
            report(f"`check` of a {len(text) / 1e6:.1f} MB {kind}", measure(RAILMESH, "check", file, "--json"), "segments")


if __name__ == "__main__":
    main()
