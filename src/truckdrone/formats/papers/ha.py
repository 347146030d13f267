"""The files of Ha et al.: Murray and Chu's rules with the header's values, in hours."""

import re

from truckdrone.formats.papers.keywords import read_keywords
from truckdrone.formats.text import Source
from truckdrone.model.instance import Instance
from truckdrone.model.sites import Sites
from truckdrone.model.travel import Travel
from truckdrone.model.units import Units

OPTIONS = {
    "truck_speed": "TRUCK_SPEED",
    "drone_speed": "DRONE_SPEED",
    "endurance": "ENDURANCE",
    "launch_time": "LAUNCH_TIME",
    "recovery_time": "RETRIEVE_TIME",
}
OF_THE_FILE = (
    *("CUSTOMER_SIZE", "AREA_SIZE", "DEPOT_LOCATION", "TYPE", "DIMENSION"),
    *("EDGE_WEIGHT_TYPE", "NODE_COORD_TYPE", "NODE_COORD_SECTION"),
)
OF_COSTS = ("TRUCK_COST", "WAITING_TIME")


def recognises(source: Source) -> bool:
    return bool(re.match(r"CUSTOMER_SIZE\s*:", source.head))


def read(source: Source) -> Instance:
    keywords = read_keywords(source)
    warnings = keywords.refuse_unknown((*OPTIONS.values(), *OF_THE_FILE, *OF_COSTS), source)
    if costs := [key for key in OF_COSTS if key in keywords.values]:
        unused = f"the paper's model of costs is not used, and so neither is {' or '.join(costs)}"
        warnings += (f"{source.path}: {unused}; see --objective cost, --truck-cost and --max-wait",)
    if "EDGE_WEIGHT_TYPE" in keywords.values and (line := keywords.value("EDGE_WEIGHT_TYPE")).text != "MAN_2D":
        warnings += (f"{source.path}: line {line.number}: {line.text[:40]} is not used; Ha's trucks drive MAN_2D",)
    rows = keywords.section("NODE_COORD_SECTION", keywords.value("DIMENSION").count_at(0, "DIMENSION"))
    sites = Sites.of(
        [row.words[0] for row in rows],
        [row.numbers("x", "y", start=1) for row in rows],
        drone=["no" if row.count_at(3, "the truck-only flag", 1) else "yes" for row in rows],
    )
    assert sites.points is not None
    defaults = {option: keywords.number(key) for option, key in OPTIONS.items()} | {
        "depot_launch_time": 0,
        "job_order": "fixed",
    }
    road, air = Travel("manhattan", sites.points), Travel("euclidean", sites.points)
    return Instance(source.name, sites, road, air, Units("h", "km", "h"), "fstsp", defaults, warnings=warnings)
