"""Plans as JSON."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from truckdrone.errors import InputError
from truckdrone.formats.json_file import expect, member, parse_json
from truckdrone.formats.text import Source
from truckdrone.model.plan import Opening, Plan, Route, Run, Sortie

FORMAT, VERSION = "truckdrone-plan", 1


@dataclass(frozen=True)
class StoredPlan:
    """A plan with what its file says about it."""

    plan: Plan
    variant: str | None
    options: Mapping[str, Any]
    objective: float | None
    added_rule: bool
    truck_alone: Plan | None
    run: Run | None


def plan_text(plan: Plan, variant: str, objective: float, details: Mapping[str, Any]) -> str:
    """One line for each key, and for each route or event."""
    content = {"format": FORMAT, "version": VERSION, "variant": variant, "objective": objective}
    entries = []
    for key, value in _plain({**content, **asdict(plan), **details}).items():
        text = json.dumps(value, ensure_ascii=False)
        if isinstance(value, list) and value and isinstance(value[0], dict):
            text = "[\n" + ",\n".join(f"    {json.dumps(item, ensure_ascii=False)}" for item in value) + "\n  ]"
        entries.append(f'  "{key}": {text}')
    return "{\n" + ",\n".join(entries) + "\n}\n"


def _plain(value: Any) -> Any:
    """JSON has no infinity and no NaN; null stands for both. Keys without a value are left out."""
    if isinstance(value, str):
        return value
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def read_plan(source: Source) -> StoredPlan:
    content = parse_json(source.text)
    if member(content, "format", str, default=FORMAT) != FORMAT:
        raise InputError(f'format should be "{FORMAT}"')
    if (version := member(content, "version", int, default=VERSION)) != VERSION:
        raise InputError(f"the plan has format version {version}, and this release reads {VERSION}; upgrade truckdrone")
    routes = [_route(route, f"routes[{i}]") for i, route in enumerate(member(content, "routes", list))]
    opened = [
        Opening(member(opening, "site", str, f"opened[{i}]"), member(opening, "type", str, f"opened[{i}]"))
        for i, opening in enumerate(member(content, "opened", list, default=[]))
    ]
    objective = member(content, "objective", float, default=math.nan)
    return StoredPlan(
        Plan(tuple(routes), tuple(opened)),
        member(content, "variant", str, default="") or None,
        member(content, "options", dict, default={}),
        objective if math.isfinite(objective) else None,
        "added rule" in member(content, "checked_independently", dict, default={}),
        *_history(content),
    )


def _history(content: dict[str, Any]) -> tuple[Plan | None, Run | None]:
    """These keys are not among those that a plan must have, so whatever else stands under them is passed over."""
    try:
        alone, run = (member(content, key, dict, default={}) for key in ("truck_alone", "run"))
        routes = tuple(_route(route, "truck_alone") for route in member(alone, "routes", list, default=[]))
        progress = tuple((float(seconds), float(value)) for seconds, value in member(run, "progress", list))
        searches = tuple(map(str, member(run, "searches", list)))
        counts = member(run, "seed", int), member(run, "workers", int)
        return Plan(routes) if routes else None, Run(searches, *counts, member(run, "seconds", float), False, progress)
    except (ValueError, TypeError):
        return None, None


def _route(route: Any, place: str) -> Route:
    sorties = member(route, "sorties", list, place, default=[])
    return Route(
        member(route, "vehicle", str, place, default="truck"),
        _names(route, "stops", place),
        tuple(_sortie(sortie, f"{place}.sorties[{i}]") for i, sortie in enumerate(sorties)),
    )


def _sortie(sortie: Any, place: str) -> Sortie:
    speeds = [expect(speed, float, f"{place}.speeds") for speed in member(sortie, "speeds", list, place, default=[])]
    if speeds and (len(speeds) != 2 or not all(1e-9 < speed < 1e9 for speed in speeds)):
        raise InputError(f"{place}.speeds should be two speeds above 0")
    return Sortie(
        member(sortie, "drone", int, place, default=0),
        member(sortie, "launch", int, place),
        _names(sortie, "customers", place),
        member(sortie, "recover", int, place),
        (speeds[0], speeds[1]) if speeds else None,
    )


def _names(parent: Any, key: str, place: str) -> tuple[str, ...]:
    names = [str(name) if type(name) is int else name for name in member(parent, key, list, place)]
    return tuple(expect(name, str, f"{place}.{key}[{i}]") for i, name in enumerate(names))
