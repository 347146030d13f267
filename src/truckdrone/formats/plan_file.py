"""Plans as JSON."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, is_dataclass
from typing import Any, TypeVar, cast

from truckdrone.errors import InputError, suggestion
from truckdrone.formats.json_file import expect, member, parse_json
from truckdrone.formats.text import Source
from truckdrone.formats.versions import VERSION, defaults_of
from truckdrone.model.plan import JOBS, Absence, Change, Job, Opening, Plan, Route, Rows, Run, Sortie, Times, Unserved
from truckdrone.model.timetable import Action, Event

T = TypeVar("T")

FORMAT = "truckdrone-plan"


@dataclass(frozen=True)
class StoredPlan:
    """A plan with what its file says about it."""

    plan: Plan
    variant: str | None
    options: Mapping[str, Any]
    defaults: Mapping[str, Any]  # what its format version stands for
    objective: float | None
    added_rule: bool
    truck_alone: Plan | None
    run: Run | None
    content: Mapping[str, Any]  # all of it, for the properties below

    @property
    def rows(self) -> Rows:
        """What the day's tables said then, as far as the file has kept that."""
        orders = self.options.get("orders")
        return {"sites": _optional(_sites, dict(self.content), "sites") or (), "orders": _rows(orders)}

    @property
    def warnings(self) -> list[str]:
        said = self.content.get("warnings")
        return [text for text in said if isinstance(text, str)] if isinstance(said, list) else []

    @property
    def timetable(self) -> Sequence[Event]:
        events = _rows(self.content.get("timetable"))
        return [event for row in events if (event := _optional(_event, {"event": row}, "event"))]


def plan_text(plan: Plan, variant: str, objective: float, details: Mapping[str, Any]) -> str:
    """One line for each key, and for each route or event."""
    content = {"format": FORMAT, "version": VERSION, "variant": variant, "objective": objective}
    entries = []
    for key, value in _plain({**content, **vars(plan), **details}).items():
        text = json.dumps(value, ensure_ascii=False)
        if isinstance(value, list) and value and isinstance(value[0], dict):
            text = "[\n" + ",\n".join(f"    {json.dumps(item, ensure_ascii=False)}" for item in value) + "\n  ]"
        entries.append(f'  "{key}": {text}')
    return "{\n" + ",\n".join(entries) + "\n}\n"


def _plain(value: Any) -> Any:
    """JSON has no infinity and no NaN; null stands for both. Keys without a value are left out."""
    if isinstance(value, str | int):
        return value
    if is_dataclass(value):
        value = {"id": None, **vars(value)}  # a route's comes first
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def read_plan(source: Source) -> StoredPlan:
    content = parse_json(source.text)
    if member(content, "format", str, default=FORMAT) != FORMAT:
        raise InputError(f'format should be "{FORMAT}"')
    defaults = defaults_of(member(content, "version", int, default=VERSION))
    routes = [_route(route, f"routes[{i}]") for i, route in enumerate(member(content, "routes", list))]
    opened = [
        Opening(member(opening, "site", str, f"opened[{i}]"), member(opening, "type", str, f"opened[{i}]"))
        for i, opening in enumerate(member(content, "opened", list, default=[]))
    ]
    unserved = [
        _unserved(entry, f"unserved[{i}]") for i, entry in enumerate(member(content, "unserved", list, default=[]))
    ]
    objective = member(content, "objective", float, default=math.nan)
    return StoredPlan(
        Plan(tuple(routes), tuple(opened), tuple(unserved), **_of_replan(content)),
        member(content, "variant", str, default="") or None,
        member(content, "options", dict, default={}),
        defaults,
        objective if math.isfinite(objective) else None,
        "added rule" in member(content, "checked_independently", dict, default={}),
        _optional(_truck_alone, content, "truck_alone"),
        _optional(_run, content, "run"),
        content,
    )


def _of_replan(content: dict[str, Any]) -> dict[str, Any]:
    def each(key: str, read: Callable[[Any, str], T]) -> tuple[T, ...] | None:
        entries = enumerate(member(content, key, list, default=[]))
        return None if content.get(key) is None else tuple(read(entry, f"{key}[{i}]") for i, entry in entries)

    gone = member(content, "gone", dict, default={})
    return {
        "now": _time(content, "now", ""),
        "changes": each("changes", _change),
        "new_sheets": _optional_names(content, "new_sheets", ""),
        "absences": each("absences", lambda e, at: Absence(member(e, "vehicle", str, at), _time(e, "until", at))),
        "gone": {table: _rows(gone.get(table)) for table in ("sites", "orders")} if gone else None,
    }


def _change(entry: Any, place: str) -> Change:
    order, why = member(entry, "order", str, place), member(entry, "why", str, place, "")
    new, old = ((_name(entry, f"{when}vehicle", place), _time(entry, f"{when}time", place)) for when in ("", "old_"))
    return Change(order, *new, *old, why)


def _rows(table: Any) -> list[dict[str, Any]]:
    return [row for row in table if isinstance(row, dict)] if isinstance(table, list) else []


def _sites(columns: dict[str, Any]) -> list[dict[str, Any]]:
    """The file has them by column."""
    rows = (zip(columns, cells, strict=True) for cells in zip(*columns.values(), strict=True))
    return [{name: cell for name, cell in row if cell is not None} for row in rows]


def _event(row: dict[str, Any]) -> Event:
    words = (member(row, key, str) for key in ("vehicle", "action", "origin", "site"))
    vehicle, action, origin, site = words
    start, end = member(row, "start", float), member(row, "end", float)
    names: dict[str, Any] = {key: _name(row, key, "") for key in ("order", "taken_from")}
    return Event(vehicle, cast(Action, action), start, end, origin, site, **names)


def _unserved(entry: Any, place: str) -> Unserved:
    reason = member(entry, "reason", str, place, "")
    return Unserved(member(entry, "site", str, place), reason, _name(entry, "order", place))


def _name(parent: dict[str, Any], key: str, place: str) -> str | None:
    return str(parent[key]) if type(parent.get(key)) is int else member(parent, key, str, place, default="") or None


def _optional(read: Callable[[dict[str, Any]], T], content: dict[str, Any], key: str) -> T | None:
    """A plan need not have this key, so whatever else stands under it is passed over."""
    try:
        return read(member(content, key, dict))
    except (ValueError, TypeError):
        return None


def _truck_alone(alone: dict[str, Any]) -> Plan | None:
    routes = tuple(_route(route, "truck_alone") for route in member(alone, "routes", list))
    return Plan(routes) if routes else None


def _run(run: dict[str, Any]) -> Run:
    progress = tuple((float(seconds), float(value)) for seconds, value in member(run, "progress", list))
    searches = tuple(map(str, member(run, "searches", list)))
    counts = member(run, "seed", int), member(run, "workers", int)
    return Run(searches, *counts, member(run, "seconds", float), False, progress)


def _route(route: Any, place: str) -> Route:
    sorties = member(route, "sorties", list, place, default=[])
    jobs, drives = (member(route, key, list, place, default=[]) for key in ("jobs", "drives"))
    return Route(
        member(route, "vehicle", str, place, default="truck"),
        _names(route, "stops", place),
        tuple(_sortie(sortie, f"{place}.sorties[{i}]") for i, sortie in enumerate(sorties)),
        None if route.get("jobs") is None else tuple(_job(job, f"{place}.jobs[{i}]") for i, job in enumerate(jobs)),
        _time(route, "leaves", place),
        _name(route, "id", place),
        _name(route, "home", place),
        None if route.get("drives") is None else tuple(_times(times, f"{place}.drives") for times in drives),
        _optional_names(route, "loaded", place),
    )


def _job(job: Any, place: str) -> Job:
    if (do := member(job, "do", str, place)) not in JOBS:
        raise InputError(f"{place}.do cannot be {do!r}; {suggestion(do, JOBS)}")
    sortie = member(job, "sortie", int, place) if do in ("launch", "recover") else None
    details = _time(job, "not_before", place), _name(job, "order", place), _time(job, "on_the_way", place)
    happened = None if job.get("happened") is None else _times(job["happened"], f"{place}.happened")
    outcome = _flag(job, "failed", place), _optional_names(job, "loaded", place), _name(job, "taken_from", place)
    return Job(member(job, "stop", int, place), do, sortie, *details, happened, *outcome)


def _times(times: Any, place: str) -> Times:
    if len(both := [expect(time, float, place) for time in expect(times, list, place)]) != 2 or not (
        0 <= both[0] <= both[1] <= 1e15
    ):
        raise InputError(f"{place} should be a beginning and an end")
    return float(both[0]), float(both[1])


def _flag(parent: dict[str, Any], key: str, place: str) -> bool | None:
    if (flag := parent.get(key)) is not None and not isinstance(flag, bool):
        raise InputError(f"{place}.{key} should be true or false")
    return flag or None


def _optional_names(parent: dict[str, Any], key: str, place: str) -> tuple[str, ...] | None:
    return None if parent.get(key) is None else _names(parent, key, place)


def _time(parent: dict[str, Any], key: str, place: str) -> float | None:
    if parent.get(key) is None:
        return None
    if not abs(time := member(parent, key, float, place)) <= 1e15:
        raise InputError(f"{place}.{key} should be a number within ±1e15")
    return float(time)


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
        member(sortie, "type", str, place, default="") or None,
        _time(sortie, "not_before", place),
        _optional_names(sortie, "orders", place),
        _optional_names(sortie, "failed", place),
        _flag(sortie, "happened", place),
    )


def _names(parent: Any, key: str, place: str) -> tuple[str, ...]:
    names = [str(name) if type(name) is int else name for name in member(parent, key, list, place)]
    return tuple(expect(name, str, f"{place}.{key}[{i}]") for i, name in enumerate(names))
