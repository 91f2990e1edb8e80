"""What the scenario and the trace so far say of one train, or of one unit of a train."""
from .scenario import Entry, listed
from .track import Position


class Train:
    def __init__(self, entry: Entry, kind: Entry) -> None:
        self.name: str = entry["id"]
        self.kind: Entry = dict(acceleration=0, emergency_brake=max(0.6, kind.get("service_brake", 0))) | kind
        self.start: str | None = entry.get("start")
        self.depart: float = entry.get("depart", 0)
        self.stops: list[str] = [stop["at"] if isinstance(stop, dict) else stop for stop in listed(entry.get("stops"))]
        self.repeats: bool = entry.get("repeat", "").lower() in ("true", "yes", "on")
        self.consist = [self]  # the units that are coupled together, in order
        self.parted_from: set[Train] = set()  # by a broken coupling, and neither has reversed since
        self.at: Position | None = None  # None while it is off the line
        self.served = 0  # of `stops`
        self.arrivals = 0
        self.metres = 0.0
        self.assigned = False
        self.on_sight = False
        self.withdrawn = False
        self.wild = False  # a fault takes it out of its driver's hands, so its timetable does not bind it
        self.left = False
        self.left_since_assigned = False

    def __str__(self) -> str:
        return self.name

    def assign(self, stops: list[str]) -> None:
        self.stops, self.served = stops, 0
        self.assigned, self.repeats, self.left_since_assigned = True, False, False

    def next_stop(self) -> str | None:
        if self.stops and (self.served < len(self.stops) or self.repeats):
            return self.stops[self.served % len(self.stops)]
        return None

    def is_hauled(self) -> bool:
        return len(self.consist) > 1 and self.next_stop() is None

    def drives_on_sight(self) -> bool:
        return any(unit.on_sight for unit in self.consist)

    def forget_parting(self) -> None:
        for other in self.parted_from:
            other.parted_from.discard(self)
        self.parted_from.clear()

    def best(self, key: str) -> float:
        """The most that any unit of its consist can do."""
        return max(float(unit.kind[key]) for unit in self.consist)

    def finished(self) -> bool:
        if self.left and self.left_since_assigned:
            return True
        return self.arrivals > 0 if self.repeats else self.next_stop() is None


def couple(units: list[Train]) -> None:
    for unit in units:
        unit.consist = units
