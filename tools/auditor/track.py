"""The track, and where on it a train lies."""
import collections
import dataclasses
import math
from typing import NamedTuple

from .scenario import Entry, listed

METRES = 2.0  # the tolerance of a position
STANDING = 0.1  # km/h


@dataclasses.dataclass
class Position:
    """A `position` line of the trace, with the length of its train."""
    t: float
    segments: list[str]  # rear to front
    head: float  # metres from the A end of the front segment
    heading: str
    speed: float  # km/h
    length: float

    @property
    def moves(self) -> bool:
        return self.speed > STANDING


class Zone(NamedTuple):
    """The part of a segment that is within a point's clearance, in metres from the segment's A end."""
    point: str
    branch: str
    start: float
    end: float


class Track:
    def __init__(self, scenario: Entry) -> None:
        self.segments: dict[str, Entry] = {s["id"]: {"speed": 80} | s for s in scenario["segments"]}
        self.between: dict[tuple[str, str], str] = {}  # a box, by the segments on its A side and its B side
        self.branches: dict[str, list[str]] = {}  # of each point
        self.portals: dict[str, str] = {}  # the segment of each
        self.roads: dict[str, list[tuple[str, float]]] = collections.defaultdict(list)  # across each segment
        self.zones: dict[str, list[Zone]] = collections.defaultdict(list)  # on each segment
        for box in scenario["boxes"]:
            name, a, b = box["id"], listed(box.get("a")), listed(box.get("b"))
            self.between |= {(x, y): name for x in a for y in b}
            if box["kind"] == "point":
                self.branches[name] = max(a, b, key=len)
            if box["kind"] == "portal":
                self.portals[name] = (a + b)[0]
            for segment, at in box.get("across", {}).items():
                self.roads[segment].append((name, at))
        self.portal_segments = set(self.portals.values())
        for box in scenario["boxes"]:
            clearance = box.get("clearance", scenario.get("settings", {}).get("clearance", 0))
            for branch in self.branches.get(box["id"], []) if clearance else []:
                self.add_zone(box["id"], branch, branch, "ab" if branch in listed(box["b"]) else "ba", clearance)

    def add_zone(self, point: str, branch: str, segment: str, heading: str, metres: float) -> None:
        """The clearance runs on over the next segments if this one is too short, until it joins another track."""
        length = self.length(segment)
        start, end = sorted(self.along(segment, offset, heading) for offset in (0, min(metres, length)))
        self.zones[segment].append(Zone(point, branch, start, end))
        for pair in self.between if metres > length else []:
            here, beyond = pair if heading == "ab" else pair[::-1]
            if here == segment and segment not in self.branches.get(self.between[pair], []):
                self.add_zone(point, branch, beyond, heading, metres - length)

    def length(self, segment: str) -> float:
        return float(self.segments[segment]["length"])

    def along(self, segment: str, offset: float, heading: str) -> float:
        """Metres from where a train with this heading enters the segment."""
        return offset if heading == "ab" else self.length(segment) - offset

    def up_to(self, path: list[str], segment: str) -> float:
        return sum(map(self.length, path[:path.index(segment)]))

    def measure(self, path: list[str], segment: str, offset: float, heading: str) -> float:
        """Metres from the start of the path."""
        return self.up_to(path, segment) + self.along(segment, offset, heading)

    def front(self, at: Position) -> float:
        """Metres from the start of the train's own segments to its head."""
        return self.measure(at.segments, at.segments[-1], at.head, at.heading)

    def roads_within(self, path: list[str], heading: str, low: float, high: float) -> list[str]:
        return sorted({box for segment in path for box, offset in self.roads[segment]
                       if low <= self.measure(path, segment, offset, heading) <= high})

    def body(self, at: Position, segment: str) -> list[float]:
        """From where to where the train lies, in metres from the A end of a segment that it is on."""
        front = self.front(at) - self.up_to(at.segments, segment)
        return sorted(self.along(segment, end, at.heading) for end in (front, front - at.length))

    def zones_under(self, at: Position) -> list[Zone]:
        zones = []
        for segment in at.segments:
            for zone in self.zones[segment]:
                low, high = self.body(at, segment)
                if min(high, zone.end) - max(low, zone.start) > METRES:
                    zones.append(zone)
        return zones

    def shift(self, segment: str, near: str) -> float | None:
        """Metres from the A end of a segment to that of another, if they are the same or neighbours."""
        if near == segment:
            return 0
        if (segment, near) in self.between:
            return self.length(segment)
        return -self.length(near) if (near, segment) in self.between else None

    def gaps(self, one: Position, other: Position) -> tuple[float, float]:
        """Metres from one train's head on to the other train, and from its rear back to it."""
        for segment in one.segments:
            for near in other.segments:
                if (shift := self.shift(segment, near)) is not None:
                    (low, high), (start, end) = self.body(one, segment), self.body(other, near)
                    towards_b, towards_a = start + shift - high, low - end - shift
                    return (towards_b, towards_a) if one.heading == "ab" else (towards_a, towards_b)
        return math.inf, math.inf

    def gap(self, one: Position, other: Position) -> float:
        """Metres between two trains; below 0 if they overlap."""
        return max(self.gaps(one, other))

    def is_ahead(self, one: Position, other: Position) -> bool:
        """Whether the other train lies the way that this one faces."""
        ahead, behind = self.gaps(one, other)
        return ahead > behind
