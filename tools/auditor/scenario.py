"""Reads a scenario, which the product has already accepted."""
import pathlib
from typing import Any

import yaml

Entry = dict[str, Any]

QUANTITIES = {"length", "speed", "gradient", "max_speed", "acceleration", "service_brake", "emergency_brake", "depart",
              "across", "halts", "clearance", "begin"}


def listed(value: Any) -> list[Any]:
    return [] if value is None else value if isinstance(value, list) else [value]


def typed(value: Any, number: bool = False) -> Any:
    """Everything stays text, as ids must, but for the quantities."""
    if isinstance(value, dict):
        return {key: typed(item, number or key in QUANTITIES) for key, item in value.items()}
    if isinstance(value, list):
        return [typed(item) for item in value]
    if number and ":" in value:
        return sum(float(part) * unit for part, unit in zip(value.split(":"), (3600, 60, 1)))
    return float(value) if number else value


def load(path: pathlib.Path) -> Entry:
    scenario: Entry = typed(yaml.load(path.read_bytes(), getattr(yaml, "CBaseLoader", yaml.BaseLoader)))
    if "line" in scenario:  # which lends its track, and not its settings or trains
        line = load(path.parent / scenario["line"])
        scenario |= {key: line[key] for key in ("segments", "boxes")}
    return scenario
