"""From a path to an instance. Content tells the format."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from truckdrone.errors import InputError, listing
from truckdrone.formats import problem_file
from truckdrone.formats.json_file import parse_json
from truckdrone.formats.papers import (
    agatz,
    amazon,
    ha,
    li_lim,
    liu,
    murray,
    murray_raj,
    prodhon,
    qiu,
    sacramento,
    saleu,
    sartori,
    solomon,
    tsplib,
    zachos,
)
from truckdrone.formats.reading import Reading
from truckdrone.formats.roads.attach import from_matrix_alone, with_roads
from truckdrone.formats.tables import order_table, site_table, tabular
from truckdrone.formats.tables.guesses import AXES
from truckdrone.formats.tables.labelled_table import header_merit
from truckdrone.formats.tables.order_sources import read_orders, with_sheet_of_orders
from truckdrone.formats.tables.times_of_day import read_flags
from truckdrone.formats.tables.traffic_table import is_inline, with_traffic
from truckdrone.formats.tables.vehicle_sources import read_vehicles, with_sheet_of_vehicles
from truckdrone.formats.tables.workbook import from_workbook, is_workbook
from truckdrone.formats.text import Source, blaming
from truckdrone.formats.vroom import reader as vroom
from truckdrone.formats.vroom.instance import instance_of
from truckdrone.formats.zones.sources import read_zones
from truckdrone.geo.streets.forms import is_extract
from truckdrone.model.clock import TimeOfDay
from truckdrone.model.instance import Instance
from truckdrone.model.options import flag, options_of
from truckdrone.model.search_options import SEARCH_OPTIONS
from truckdrone.model.streets import Driving

# Each has `recognises(source)` and `read(source)`. The first that recognises a file reads it.
TEXT_FORMATS = (li_lim, sartori, agatz, ha, liu, prodhon, qiu, sacramento, saleu, zachos, solomon, tsplib)

READING = options_of(Reading)
UNSUPPORTED = {
    "Cordeau's format": r"\d[ \t]+(\d+[ \t]+){2}\d+\s*\n\s*[\d.]+[ \t]+\d+\s*\n",
    "XML": r"<\??\w",
}
UNKNOWN = "this is no format that truckdrone knows. A site table needs a header with x and y, or lat and lon"
OF_ORDERS = "this looks like a table of orders; name a table of their places, and give this as --orders"


def read_instance(source: Any, given: Mapping[str, Any], rules: Collection[str], has_orders: bool = False) -> Instance:
    """`source` is a path or a pandas frame. `given` holds options of `Reading`; `rules` names every rule option.
    `has_orders` says that the call brings a table of those."""
    if tabular.is_frame(source):
        reading = _reading(given)
        table = site_table.read("table", tabular.from_frame(source), reading)
        return finished(_without(table, reading, "sheet", "route"), given)
    try:
        path = Path(source)
    except TypeError:
        raise InputError(
            f"a problem is read from a path or a pandas frame, not from a {type(source).__name__}"
        ) from None
    with blaming(path):
        found = _read(path, _reading(given), has_orders)
        if isinstance(found, Instance):
            return finished(replace(found, files=(path,)), given)
        return _from_problem_file(path, found, given, rules, has_orders)


def _from_problem_file(
    path: Path, content: dict[str, Any], given: Mapping[str, Any], rules: Collection[str], has_orders: bool
) -> Instance:
    defaults = problem_file.read_defaults(content)
    entries = problem_file.read_entries(content, [*READING, *SEARCH_OPTIONS, *rules])
    if entries.get("roads"):
        entries["roads"] = str(path.parent / str(entries["roads"]))
    if is_traffic_file(entries.get("traffic")):
        entries["traffic"] = str(path.parent / entries["traffic"])
    given = {name: value for name, value in entries.items() if name in READING} | dict(given)
    settings = {
        name: SEARCH_OPTIONS[name].parse(name, value) for name, value in entries.items() if name in SEARCH_OPTIONS
    }
    has_orders = has_orders or "orders" in entries
    with blaming(sites := path.parent / entries["sites"]):
        instance = _read(sites, _reading(given), has_orders)
        if not isinstance(instance, Instance):
            raise InputError("a problem file's `sites` must name an input, not another problem file")
    stated = {name: value for name, value in entries.items() if name in rules or name == "variant"}
    instance = instance.with_defaults(defaults)
    instance = finished(replace(instance, name=path.stem, settings=settings, files=(sites, path)), given)
    instance = replace(instance, lists_places=instance.lists_places or has_orders)
    for name, read in (("orders", read_orders), ("vehicles", read_vehicles)):
        if (table := stated.get(name)) is not None:
            instance, stated[name] = read(instance, path.parent / table if isinstance(table, str) else table)
    if (zones := stated.get("no_fly")) is not None:
        files = [path.parent / str(name) for name in (zones if isinstance(zones, list) else [zones])]
        instance, stated["no_fly"] = read_zones(instance, files)
    return replace(instance, stated=stated)


def is_traffic_file(traffic: Any) -> bool:
    """As opposed to a factor, or to periods that are written out."""
    return (
        isinstance(traffic, str)
        and isinstance(READING["traffic"].parse("traffic", traffic), str)
        and not is_inline(traffic)
    )


def _reading(given: Mapping[str, Any]) -> Reading:
    if isinstance(start := given.get("start"), int):  # a number is what it says, where text such as 0800 is not
        given = {**given, "start": float(start)}
    return Reading(**{name: READING[name].parse(name, value) for name, value in given.items()})


def _read(path: Path, reading: Reading, has_orders: bool) -> Instance | dict[str, Any]:
    """An instance, or the content of a problem file."""
    folder = path.parent if path.name in (amazon.ROUTES, murray_raj.LOCATIONS, "tau.csv") and path.exists() else path
    if amazon.recognises(folder):
        return _without(amazon.read(folder, reading.route), reading, "sheet", "distance_unit")
    for folder_format in (murray, murray_raj):
        if folder_format.recognises(folder):
            return _without(folder_format.read(folder), reading, "sheet", "route", "distance_unit")
    if path.is_dir():
        raise InputError("this folder is none of Murray and Chu's, Murray and Raj's or Amazon's; name a file")
    merit = partial(header_merit, needed=(*AXES, "id") if reading.roads else AXES)
    if is_extract(path):
        raise InputError("this is an OpenStreetMap extract; name a table of sites, and give this as --roads")
    if is_workbook(path):
        found = _from_table(path.stem, from_workbook(path, reading.sheet, merit), reading)
        found = replace(found, lists_places=True) if has_orders else with_sheet_of_orders(found, path, reading)
        return _without(with_sheet_of_vehicles(found, path, reading), reading, "route")
    source = Source.open(path, reading.codepage)
    read = _from_text(source, reading, merit)
    if not isinstance(read, Instance):
        return read
    return _without(replace(read, warnings=source.warnings + read.warnings), reading, "sheet", "route")


def _from_text(source: Source, reading: Reading, merit: tabular.HeaderMerit) -> Instance | dict[str, Any]:
    if source.is_json:
        content = parse_json(source.text)
        if vroom.recognises(content):
            return _without(instance_of(vroom.read_request(content), source.name), reading, "distance_unit")
        if "features" in content:
            return _from_table(source.name, tabular.from_geojson(content), reading)
        names_an_input = isinstance(content, dict) and ("format" in content or isinstance(content.get("sites"), str))
        if isinstance(content, dict) and (names_an_input or len(tabular.lists_of_records(content)) != 1):
            return content
        return _from_table(source.name, tabular.from_json(content), reading)
    if problem_file.is_toml(source):
        return problem_file.parse_toml(source)
    for what, pattern in UNSUPPORTED.items():
        if re.match(pattern, source.head):
            raise InputError(f"this looks like {what}, which is not supported")
    if reader := next((reader for reader in TEXT_FORMATS if reader.recognises(source)), None):
        found: Instance = reader.read(source)
        return _without(replace(found, warnings=found.warnings + source.leftovers()), reading, "distance_unit")
    table = tabular.from_text(source.text, merit)
    if table is None and (matrix := from_matrix_alone(source, reading)):
        return _without(matrix, reading, "distance_unit")
    if table is None and tabular.from_text(source.text, order_table.header_merit):
        raise InputError(OF_ORDERS)
    return _from_table(source.name, table, reading)


def _without(instance: Instance, reading: Reading, *idle: str) -> Instance:
    """With a warning for each of these options of reading that is given."""
    given = [name for name in idle if getattr(reading, name)]
    return instance.with_warnings(*(f"{flag(name)} is not used for this input" for name in given))


def _from_table(name: str, table: tabular.Table | None, reading: Reading) -> Instance:
    if table is None:
        raise InputError(UNKNOWN)
    return site_table.read(name, table, reading)


def finished(instance: Instance, given: Mapping[str, Any]) -> Instance:
    """With the roads, the start and the traffic that these options of reading give it."""
    reading = _reading(given)
    instance = replace(instance, reading={name: getattr(reading, name) for name in given})
    if reading.roads:
        instance = with_roads(instance, reading).with_files(Path(reading.roads))
    elif instance.road.metric != "matrix":
        instance = _without(instance, reading, "roads_unit")
    if instance.streets is None and (idle := [flag(name) for name in options_of(Driving) if name in given]):
        unused = f"without an OpenStreetMap extract as --roads, {listing(idle)} is not used"
        instance = instance.with_warnings(unused)
    return with_traffic(_starting_at(instance, reading.start) if reading.start else instance, reading)


def _starting_at(instance: Instance, written: str) -> Instance:
    """Its depots will open then."""
    times, warnings = read_flags({"start": written}, instance)
    instance = replace(instance, timekeeping=replace(instance.timekeeping, start=times["start"]))
    return instance.on_the_clock(isinstance(times["start"], TimeOfDay)).with_warnings(*warnings)
