"""One route of the 2021 Amazon Last Mile Routing Research Challenge. The data has no weights."""

import math
from datetime import datetime
from pathlib import Path
from typing import Any

from truckdrone.errors import InputError, listing
from truckdrone.formats import geography
from truckdrone.formats.json_file import expect, member, parse_json
from truckdrone.formats.text import Source, blaming
from truckdrone.model.instance import Heading, Instance
from truckdrone.model.sites import Sites
from truckdrone.model.travel import Travel

ROUTES, PACKAGES, TIMES = "route_data.json", "package_data.json", "travel_times.json"
FIELDS = (
    "stops",
    "date_YYYY_MM_DD",
    "departure_time_utc",
    "lat",
    "lng",
    "type",
    "time_window",
    "planned_service_time_seconds",
)


def recognises(folder: Path) -> bool:
    return (folder / ROUTES).is_file()


def _load(path: Path) -> dict[str, Any]:
    return expect(parse_json(Source.open(path).text), dict, "the file")


def _chosen(names: list[str], wanted: str) -> str:
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    fitting = [name for name in names if wanted in name and not wanted.isdecimal()]
    if len(fitting) != 1:
        raise InputError(
            f"choose one of the {len(names)} routes with --route, by its number from 1 or its id: {listing(names, 3)}"
        )
    return fitting[0]


def _minutes(text: str) -> float:
    try:
        return (datetime.fromisoformat(text) - datetime.min).total_seconds() / 60
    except (ValueError, TypeError):
        raise InputError(f"{text!r} is no date and time") from None


def read(folder: Path, wanted: str) -> Instance:
    with blaming(folder / ROUTES):
        routes = _load(folder / ROUTES)
        name = _chosen(list(routes), wanted)
        stops = member(routes[name], "stops", dict, name)
        departure = _minutes(
            " ".join(member(routes[name], key, str, name) for key in ("date_YYYY_MM_DD", "departure_time_utc"))
        )
        points = [[member(stop, axis, float, f"stop {key}") for axis in ("lng", "lat")] for key, stop in stops.items()]
        kinds = ["depot" if stop.get("type") == "Station" else "customer" for stop in stops.values()]

    with blaming(folder / PACKAGES):
        parcels, service, earliest, latest = member(_load(folder / PACKAGES), name, dict), [], [], []
        for key in stops:
            own = list(member(parcels, key, dict, name, default={}).values())
            windows = [member(parcel, "time_window", dict, f"stop {key}", default={}) for parcel in own]
            opens, closes = (
                [_minutes(window[end]) - departure for window in windows if isinstance(window.get(end), str)]
                for end in ("start_time_utc", "end_time_utc")
            )
            service.append(
                sum(member(parcel, "planned_service_time_seconds", float, f"stop {key}") for parcel in own) / 60
            )
            earliest.append(max([0.0, *opens]))
            latest.append(min([math.inf, *closes]))
        sites = Sites.of(list(stops), points, kinds=kinds, service=service, earliest=earliest, latest=latest)

    with blaming(folder / TIMES):
        rows = member(_load(folder / TIMES), name, dict)
        seconds = [[member(member(rows, origin, dict, name), end, float, origin) for end in stops] for origin in stops]
        times = Travel.from_matrix("the time", seconds, sites.ids).scaled(1 / 60)
    records = [
        routes[name],
        *stops.values(),
        *(parcel for key in stops for parcel in (parcels.get(key) or {}).values()),
    ]
    unused = sorted({key for record in records for key in record} - set(FIELDS))
    air = geography.great_circles(sites)
    return Instance(
        name,
        sites,
        air,
        air,
        geography.UNITS,
        defaults=geography.DEFAULTS,
        straight_roads=True,
        road_times=times,
        clock=departure % 1440,
        assumptions=("clock times are in UTC",),
        columns=tuple(Heading(key, key) for key in unused),
    )
