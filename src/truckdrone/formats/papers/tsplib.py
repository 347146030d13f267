"""TSPLIB and VRPLIB files. A keyword or section that is not read here is refused, or else named."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from truckdrone.errors import InputError
from truckdrone.formats.papers.keywords import Keywords, read_keywords
from truckdrone.formats.papers.pair_rows import End, ends_of, places_of, with_pairs
from truckdrone.formats.papers.tsplib_weights import travels, weight_type_of
from truckdrone.formats.papers.vrplib_fleet import COLUMNS, lists_vehicles, read_fleet
from truckdrone.formats.text import Line, Source
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Floats, Sites
from truckdrone.model.vehicles import ANY_PLACE

FLEET = {"CAPACITY": "capacity", "VEHICLES": "trucks", "SALESMEN": "trucks", "DISTANCE": "shift"}

# What each section says of a node, after its number. A second demand is taken as a volume.
SECTIONS = {
    "DEMAND_SECTION": ("weight", "volume"),
    "LINEHAUL_SECTION": ("weight",),
    "BACKHAUL_SECTION": ("pickup",),
    "SERVICE_TIME_SECTION": ("service",),
    "TIME_WINDOW_SECTION": ("earliest", "latest"),
    "PRIZE_SECTION": ("prize",),
    "RELEASE_TIME_SECTION": ("release",),
    "PICKUP_AND_DELIVERY_SECTION": ("", "earliest", "latest", "service", "pickup", "weight"),
}
KNOWN = (
    *("TYPE", "DIMENSION", "DEMAND_DIMENSION", "SERVICE_TIME", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"),
    *("NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", "EDGE_WEIGHT_SECTION"),
    *("DEPOT_SECTION", "VEHICLES_DEPOT_SECTION", "VEHICLES_RELOAD_DEPOT_SECTION"),
    *FLEET,
    *SECTIONS,
    *COLUMNS,
    *(f"{key}_SECTION" for key in COLUMNS),
)
# All that these types ask for stands in their sections.
PLAIN_TYPES = re.compile(r"[AM]?TSP(TW)?|(A|D|AD|MD|HF|H|PC|MT)?C?VRP([SM]PD)?(TWR?)?")
OPEN_TYPES = re.compile(r"A?OVRP(TW)?|CO?VRPO|COVRP")  # a route ends at its last customer
PAIR_TYPES = re.compile(r"PDP(TW)?")
PAIRS = "PICKUP_AND_DELIVERY_SECTION"
OTHER_TYPES = {
    "SOP": "orders of precedence",
    "HCP": "a graph without weights",
    "VRPB.*": "backhauls after all deliveries",
    ".*PD.*": "other pickups and deliveries than those of PDPTW or VRPSPD",
    "TRP|MLP|CCVRP": "the sum of the arrival times",
    "A?GTSP|CTSP|BWTSP|TSPDL|STTSP|OP|KTSP|PTSP|R?CTVRP.*|.*CLU.*|SDVRP|P?E?VRP.*": "its own rules",
}


def recognises(source: Source) -> bool:
    return bool(re.search(r"^\s*DIMENSION\s*:", source.head, re.MULTILINE | re.IGNORECASE))


def read(source: Source) -> Instance:
    keywords = read_keywords(source)
    if "TOUR_SECTION" in keywords.sections:
        raise InputError("this is a tour, not a problem")
    warnings = _about_the_type(keywords, source) + keywords.refuse_unknown(KNOWN, source)
    ids, points = _nodes(keywords, keywords.value("DIMENSION").count_at(0, "DIMENSION"))
    ends = _ends(keywords, ids) if PAIR_TYPES.fullmatch(_type_of(keywords)) else None
    sites = (
        places_of(ends, points if points is None else points[:, :2], _depots(keywords, ids) or ids[:1])
        if ends
        else _sites(keywords, ids, points)
    )
    road, air = travels(keywords, sites.ids, points)
    fleet = {option: keywords.value(key).number_at(0, key) for key, option in FLEET.items() if key in keywords.values}
    vehicles = read_fleet(keywords, sites)
    if is_open := bool(OPEN_TYPES.fullmatch(_type_of(keywords))):
        vehicles = tuple(replace(vehicle, end=ANY_PLACE) for vehicle in vehicles)
    is_rich = lists_vehicles(keywords) or bool(sites.extra) or is_open
    limits = dict.fromkeys(("vrpd", "pdsvrp", "general"), fleet)
    limits["lrp"] = {"capacity": fleet["capacity"]} if "capacity" in fleet else {}
    instance = Instance(
        source.name,
        sites,
        road,
        air,
        variant="general" if is_rich else "vrpd" if fleet else None,
        variant_defaults=limits | ({"general": {"vehicles": vehicles}} if is_rich else {}),
        straight_roads=road is air and road.metric != "matrix",
        warnings=warnings,
    )
    return with_pairs(instance, ends) if ends else instance


def _type_of(keywords: Keywords) -> str:
    line = keywords.values.get("TYPE")
    return line.words[0].upper()[:40] if line and line.words else "TSP"


def _ends(keywords: Keywords, ids: list[str]) -> list[End]:
    """In the order of the nodes."""
    for key in (*SECTIONS, "SERVICE_TIME"):
        if key != PAIRS and key in keywords.places:
            raise keywords.places[key].error(f"{key} stands beside {PAIRS}, which gives demands and times; keep that")
    rows = _rows(keywords, PAIRS, ids)
    _refuse_surplus(rows, len(SECTIONS[PAIRS]), PAIRS)
    return ends_of(rows, 1)


def _rows(keywords: Keywords, key: str, ids: list[str]) -> list[Line]:
    rows = {row.words[0]: row for row in keywords.section(key, len(ids))}
    if missing := [name for name in ids if name not in rows]:
        raise InputError(f"{key} has no row for node {missing[0]}")
    return [rows[name] for name in ids]


def _about_the_type(keywords: Keywords, source: Source) -> tuple[str, ...]:
    line, name = keywords.values.get("TYPE"), _type_of(keywords)
    if "PICKUP_AND_DELIVERY_SECTION" in keywords.sections and name == "TSP":
        raise InputError("PICKUP_AND_DELIVERY_SECTION is supported with a TYPE of VRPSPD, VRPSPDTW or PDPTW")
    if line is None or any(types.fullmatch(name) for types in (PLAIN_TYPES, OPEN_TYPES, PAIR_TYPES)):
        return ()
    for pattern, what in OTHER_TYPES.items():
        if re.fullmatch(pattern, name):
            raise line.error(f"TYPE {name} is not supported: it asks for {what}")
    return (f"{source.path}: line {line.number}: TYPE {name} is unknown, so only the sections count",)


def _nodes(keywords: Keywords, count: int) -> tuple[list[str], Floats | None]:
    weight_type = weight_type_of(keywords)
    located = next((key for key in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION") if key in keywords.sections), None)
    if located is None:
        if weight_type != "EXPLICIT":
            raise InputError("NODE_COORD_SECTION is missing")
        return [str(number) for number in range(1, count + 1)], None
    rows, axes = keywords.section(located, count), ("x", "y", "z")[: 3 if weight_type.endswith("3D") else 2]
    if weight_type != "EXPLICIT":
        _refuse_surplus(rows, len(axes), weight_type)
    points = np.array([row.numbers(*axes, start=1) for row in rows]).reshape(count, len(axes))
    if weight_type == "GEO":
        points = (np.trunc(points) + np.fmod(points, 1) * 100 / 60)[:, ::-1]  # latitude first, as degrees.minutes
    return [row.words[0] for row in rows], points


def _refuse_surplus(rows: Iterable[Line], values: int, what: str) -> None:
    for row in rows:
        if surplus := row.words[1 + values :]:
            raise row.error(f"{surplus[0][:40]!r} is one value more than {what} can have")


def _columns(keywords: Keywords, ids: list[str]) -> dict[str, list[float]]:
    columns: dict[str, list[float]] = {}
    for key in (key for key in SECTIONS if key in keywords.sections):
        rows = _rows(keywords, key, ids)
        has_one_load = key == "DEMAND_SECTION" and all(len(row.words) < 3 for row in rows)
        names = SECTIONS[key][:1] if has_one_load else SECTIONS[key]
        _refuse_surplus(rows, len(names), key)
        for position, name in enumerate(names, 1):
            values = [row.number_at(position, f"a value of {key}") for row in rows]
            if columns.setdefault(name, values) != values or (not name and any(values)):
                raise keywords.places[key].error(f"{key} gives a {name or 'demand'} beside another; keep one")
    return columns


def _depots(keywords: Keywords, ids: list[str]) -> set[str]:
    depots = set[str]()
    for line in keywords.sections.get("DEPOT_SECTION", []):
        depots |= set(line.words) - {"-1"}
        if unknown := depots - set(ids):
            raise line.error(f"there is no node {next(word for word in line.words if word in unknown)[:40]}")
    return depots


def _sites(keywords: Keywords, ids: list[str], points: Floats | None) -> Sites:
    columns, depots = _columns(keywords, ids), _depots(keywords, ids)
    for_customers = keywords.number("SERVICE_TIME") if "SERVICE_TIME" in keywords.values else 0
    if for_customers and "service" in columns:
        raise keywords.places["SERVICE_TIME"].error("SERVICE_TIME stands beside a section of service times; keep one")
    return Sites.of(
        ids,
        None if points is None else points[:, :2],
        kinds=["depot" if name in depots else "customer" for name in ids] if depots else None,
        weight=columns.get("weight", 0),
        service=columns.get("service", for_customers),
        earliest=columns.get("earliest", 0),
        latest=columns.get("latest", np.inf),
        extra={name: columns[name] for name in ("volume", "pickup", "prize", "release") if name in columns},
    )
