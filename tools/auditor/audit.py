"""The rules, applied to a trace line by line."""
import collections
from typing import NamedTuple

from .scenario import Entry
from .track import METRES, Position, Track
from .train import Train, couple

KMH = 6.0  # the tolerance of a speed limit
ON_SIGHT, AT_CAUTION = 25, 10  # km/h
COUPLING = 5 + 1  # km/h, with its tolerance

Spot = str | tuple[str, str] | None


class Finding(NamedTuple):
    t: float
    rule: str
    text: str


class Occupancy:
    """Which trains are on each spot of one kind."""

    def __init__(self) -> None:
        self.trains: dict[Spot, list[Train]] = collections.defaultdict(list)
        self.spots: dict[Train, list[Spot]] = collections.defaultdict(list)

    def add(self, train: Train, spot: Spot) -> None:
        self.trains[spot].append(train)
        self.spots[train].append(spot)

    def remove(self, train: Train) -> None:
        for spot in self.spots.pop(train, []):
            self.trains[spot].remove(train)

    def names(self, spot: Spot) -> list[str]:
        return sorted(map(str, self.trains[spot]))


class Audit:
    def __init__(self, scenario: Entry) -> None:
        self.track = Track(scenario)
        self.begin: float = scenario.get("begin", 0)
        kinds = {kind["id"]: kind for kind in scenario.get("train_types", [])}
        self.trains = {entry["id"]: Train(entry, kinds[entry["type"]]) for entry in scenario.get("trains", [])}
        for entry in scenario.get("trains", []):
            if "behind" in entry:
                couple(self.trains[entry["behind"]].consist + self.trains[entry["id"]].consist)
        for command in scenario.get("commands", []):
            if command["do"] == "withdraw":
                self.trains[command["target"]].withdrawn = True
        for fault in scenario.get("faults", []):
            if fault["kind"] in ("reckless_driver", "runaway", "roll_away"):
                self.trains[fault["target"]].wild = True
        self.point_set: dict[str, str | None] = {name: branches[0] for name, branches in self.track.branches.items()}
        self.road_state: dict[str, str] = collections.defaultdict(lambda: "open")
        self.isolated: set[str] = set()
        self.on_segment, self.on_box, self.on_road = Occupancy(), Occupancy(), Occupancy()
        self.in_zone = Occupancy()  # by point and branch
        self.findings: list[Finding] = []
        self.now = 0.0
        self.violations_reported = 0

    def flag(self, rule: str, text: str) -> None:
        self.findings.append(Finding(self.now, rule, text))

    def read(self, line: Entry) -> None:
        if line["t"] < self.now:
            self.flag("trace", "time runs backwards")
        self.now = line["t"]
        match line["event"]:
            case "position":
                self.position(self.trains[line["train"]], line)
            case "point":
                self.point(line["box"], line["set"])
            case "crossing":
                self.crossing(line["box"], line["state"])
            case "direction":
                self.track.segments[line["segment"]]["direction"] = line["direction"]
            case "assign":
                self.trains[line["train"]].assign(line["stops"])
            case "mode":
                self.trains[line["train"]].on_sight = line["mode"] == "on_sight"
            case "consist":
                self.consist([self.trains[name] for name in line["units"]], line.get("parted", False))
            case "command" if line["do"] == "isolate":
                self.isolated.add(line["target"])
            case "command" if line["do"] == "restore":
                self.isolated.discard(line["target"])
            case "command" if line["do"] == "withdraw":
                self.trains[line["target"]].withdrawn = True
            case "arrive" if line["at"] not in self.track.portals:
                self.arrive(self.trains[line["train"]], line["at"])
            case "violation":
                self.violations_reported += 1

    def end(self) -> None:
        for train in self.trains.values():
            if train.start is not None and train.start not in self.track.portals and not (train.at or train.left):
                self.flag("trace", f"{train} never had a position")

    def summary(self) -> Entry:
        trains = self.trains.values()
        return dict(findings=len(self.findings), rules=sorted({finding.rule for finding in self.findings}),
                    violations_reported=self.violations_reported, trains=len(trains),
                    finished=sum(train.finished() for train in trains), left=sum(train.left for train in trains),
                    arrivals=sum(train.arrivals for train in trains),
                    fewest_arrivals=min((train.arrivals for train in trains), default=0),
                    train_km=round(sum(train.metres for train in trains) / 1000, 1), last_t=round(self.now, 1))

    def point(self, box: str, branch: str | None) -> None:
        if self.on_box.trains[box] and branch != self.point_set[box]:
            self.flag("derailment", f"{box} moved under {self.on_box.names(box)}")
        self.point_set[box] = branch

    def crossing(self, box: str, state: str) -> None:
        self.road_state[box] = state
        if self.on_road.trains[box] and state != "closed" and box not in self.isolated:
            self.flag("crossing", f"{box} opened under {self.on_road.names(box)}")

    def consist(self, units: list[Train], parted: bool) -> None:
        for unit in units:
            if parted:
                unit.parted_from.update(other for other in unit.consist if other not in units)
            else:
                unit.forget_parting()
        if not parted:
            self.check_coupled(units)
            if any(unit.at and unit.at.speed > COUPLING for unit in units):
                self.flag("motion", f"{list(map(str, units))} coupled or split on the move")
        couple(units)

    def check_coupled(self, units: list[Train]) -> None:
        for one, other in zip(units, units[1:]):
            if not one.at or not other.at or abs(self.track.gap(one.at, other.at)) > 2 * METRES:
                self.flag("motion", f"{one} and {other} are coupled, but do not touch")

    def arrive(self, train: Train, stop: str) -> None:
        if stop != train.next_stop() and not train.wild:
            self.flag("timetable", f"{train} called at {stop} out of turn")
        if train.at and not train.at.moves and self.is_at(train.consist, stop):
            train.arrivals += 1
            train.served += 1
            self.check_coupled(train.consist)
        else:
            self.flag("motion", f"{train} is not standing at {stop}")

    def is_at(self, units: list[Train], stop: str) -> bool:
        reach = sum(unit.kind["length"] for unit in units) + 50
        for at in (unit.at for unit in units if unit.at):
            for name in at.segments:
                segment = self.track.segments[name]
                if stop in (name, segment.get("station")):
                    return True
                if stop in segment.get("halts", {}):
                    halt = self.track.measure(at.segments, name, segment["halts"][stop], at.heading)
                    if abs(self.track.front(at) - halt) <= reach:
                        return True
        return False

    def position(self, train: Train, line: Entry) -> None:
        before, train.at = train.at, None
        for occupancy in (self.on_segment, self.on_box, self.on_road, self.in_zone):
            occupancy.remove(train)
        if not line["segments"]:
            return self.leave(train, before)
        at = Position(self.now, line["segments"], line["head"], line["heading"], line["speed"], train.kind["length"])
        if not before and not self.may_appear(train, at):
            self.flag("motion", f"{train} appeared on {at.segments}")
        if self.now < train.depart - 0.01 and (train.start in self.track.portals or at.moves) and not train.wild:
            self.flag("timetable", f"{train} set off early")
        train.at, train.left = at, False
        self.check_sharing(train, at, before)
        self.check_fouling(train, at)
        self.check_track(train, at)
        self.check_roads(train, at)
        self.check_speed(train, at)
        if before and before.heading == at.heading:
            self.check_advance(train, at, before)
        elif before:
            train.forget_parting()
            self.check_reversal(train, at, before)

    def leave(self, train: Train, before: Position | None) -> None:
        train.left = train.left_since_assigned = True
        if train.withdrawn:
            return
        stop = train.next_stop()
        at_its_portal = before and stop is not None and self.track.portals.get(stop) == before.segments[-1]
        if not before or before.segments[-1] not in self.track.portal_segments:
            self.flag("motion", f"{train} vanished away from a portal")
        elif not (at_its_portal or train.wild or train.is_hauled()):
            self.flag("timetable", f"{train} left before its stop {stop}")

    def may_appear(self, train: Train, at: Position) -> bool:
        at_a_portal = len(at.segments) == 1 and at.segments[0] in self.track.portal_segments
        if at_a_portal and (train.is_hauled() or (train.assigned and not at.moves)):
            return True
        if train.left or at.moves:
            return False
        if train.start in self.track.portals:
            return at.segments == [self.track.portals[train.start]]
        return self.now <= self.begin and train.start in (None, at.segments[-1])

    def check_sharing(self, train: Train, at: Position, before: Position | None) -> None:
        """Trains that are not coupled share a segment only while those that move are on sight, and never overlap.

        The halves of a train that has parted cannot help it, since nobody on board knows."""
        for segment in at.segments:
            stood_here = before and segment in before.segments and not at.moves
            for other in self.on_segment.trains[segment]:
                if other in train.consist or not other.at:
                    continue
                careful = (stood_here or train.drives_on_sight()) and (not other.at.moves or other.drives_on_sight())
                if not careful and other not in train.parted_from:
                    self.flag("collision", f"{train} and {other} on {segment}")
                elif self.runs_into(at, other.at, other.best("acceleration")):
                    self.flag("collision", f"{train} ran into {other} on {segment}")
            self.on_segment.add(train, segment)

    def runs_into(self, at: Position, there: Position, its_acceleration: float) -> bool:
        gap = self.track.gap(at, there)
        if there.moves:  # it is no longer where it was last seen, and has the benefit of the doubt
            seconds = self.now - there.t
            farthest = there.speed / 3.6 * seconds + its_acceleration * seconds**2 / 2
            return gap + farthest < -METRES
        return gap < (METRES if at.speed > COUPLING and self.track.is_ahead(at, there) else -METRES)

    def check_fouling(self, train: Train, at: Position) -> None:
        for point, branch in sorted({(zone.point, zone.branch) for zone in self.track.zones_under(at)}):
            for other_branch in self.track.branches[point]:
                for other in self.in_zone.trains[point, other_branch] if other_branch != branch else []:
                    self.flag("fouling", f"{train} and {other} within the clearance of {point}")
            self.in_zone.add(train, (point, branch))

    def check_track(self, train: Train, at: Position) -> None:
        path, track = at.segments, self.track
        for segment in path:
            if at.moves and track.segments[segment].get("direction", "both") not in ("both", at.heading):
                self.flag("direction", f"{train} runs against {segment}")
        for rear, front in zip(path, path[1:]):
            box = track.between.get((rear, front) if at.heading == "ab" else (front, rear))
            if box is None or (box in self.point_set and self.point_set[box] not in (rear, front)):
                self.flag("derailment", f"{train} between {rear} and {front}")
            self.on_box.add(train, box)
        if not -METRES <= at.head <= track.length(path[-1]) + METRES and path[-1] not in track.portal_segments:
            self.flag("derailment", f"{train} beyond the end of {path[-1]}")
        if track.front(at) < at.length - METRES and path[0] not in track.portal_segments:
            self.flag("motion", f"{train} is longer than the track that it claims to be on")

    def check_roads(self, train: Train, at: Position) -> None:
        front = self.track.front(at)
        for box in self.track.roads_within(at.segments, at.heading, front - at.length + METRES, front + METRES / 2):
            self.on_road.add(train, box)
            if self.road_state[box] != "closed" and box not in self.isolated:
                self.flag("crossing", f"{train} on {box} while it is {self.road_state[box]}")

    def check_speed(self, train: Train, at: Position) -> None:
        limit = min(train.kind["max_speed"], *(self.track.segments[segment]["speed"] for segment in at.segments))
        if train.drives_on_sight():
            limit = min(limit, ON_SIGHT)
        if self.isolated.intersection([*self.on_box.spots[train], *self.on_road.spots[train]]):
            limit = min(limit, AT_CAUTION)
        if at.speed > limit + KMH:
            self.flag("overspeed", f"{train} at {at.speed:.0f} km/h, limit {limit}")

    def check_advance(self, train: Train, at: Position, before: Position) -> None:
        """The train got here from its last position within its power, its brakes and the limits."""
        if before.segments[-1] not in at.segments:
            return self.flag("motion", f"{train} jumped from {before.segments} to {at.segments}")
        path = before.segments + [segment for segment in at.segments if segment not in before.segments]
        segments = [self.track.segments[name] for name in path]
        start, end = (self.track.measure(path, one.segments[-1], one.head, at.heading) for one in (before, at))
        train.metres += end - start
        slope = max(abs(segment.get("gradient", 0)) for segment in segments) * 0.00981
        push, brake = train.best("acceleration") + slope + 0.02, train.best("emergency_brake") + slope + 0.15
        v0, v1, seconds = before.speed / 3.6, at.speed / 3.6, at.t - before.t
        top = (min(train.kind["max_speed"], max(segment["speed"] for segment in segments)) + KMH) / 3.6
        reach = min(top * seconds, v0 * seconds + push * seconds**2 / 2, v1 * seconds + brake * seconds**2 / 2)
        if not (-METRES <= end - start <= reach + METRES and -brake * seconds - 0.3 <= v1 - v0 <= push * seconds + 0.3):
            self.flag("motion", f"{train} made {end - start:.0f} m in {seconds:.1f} s, from {v0:.1f} to {v1:.1f} m/s")
        for box in self.track.roads_within(path, at.heading, start + METRES, end - METRES):
            self.flag("crossing", f"no position event as {train} reached {box}")

    def check_reversal(self, train: Train, at: Position, before: Position) -> None:
        path = before.segments
        if at.moves or before.moves or at.segments != path[::-1]:
            return self.flag("motion", f"{train} reversed on the move")
        rear = self.track.front(before) - at.length
        if abs(self.track.measure(path, path[0], at.head, before.heading) - rear) > METRES:
            self.flag("motion", f"{train} jumped as it reversed")
