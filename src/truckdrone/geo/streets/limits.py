"""The signs that limit a vehicle's height, width and weight.

We read them ourselves: for a van, Valhalla heeds none on a node, and its older builds none of weight.
"""

import re

from truckdrone.geo.streets.network import Tags
from truckdrone.model.streets import Driving
from truckdrone.model.units import KILOGRAMS, METRES

# By unit, in metres and kilograms. A sign may have none; st and lt are short and long tons.
LENGTHS = METRES | {"": 1.0, "feet": 0.3048, "'": 0.3048} | dict.fromkeys(('"', "''", "in", "inche"), 0.0254)
WEIGHTS = KILOGRAMS | dict.fromkeys(("", "ton", "tonne"), 1000.0) | {"st": 907.185, "lt": 1016.047}
TERM = r"""(\d+(?:\.\d+)?)\s*([a-z'"]*)\s*"""
LORRY = 3500  # kg, above which the signs for heavy goods vehicles count
ACCESS = ("access", "vehicle", "motor_vehicle", "motorcar")  # each overrules those before it
LIMITS = ("maxheight", "maxwidth", "maxweight")
DIRECTIONS = (":forward", ":backward")


def shuts_out(tags: Tags, driving: Driving, direction: str = "") -> bool:
    """`direction` is :forward or :backward, for the signs that face one way."""
    return (
        _is_under(tags, ("maxheight", "maxheight:physical"), direction, driving.truck_height, LENGTHS)
        or _is_under(tags, ("maxwidth", "maxwidth:physical"), direction, driving.truck_width, LENGTHS)
        or (_is_too_heavy(tags, driving, direction) and not _excepts_deliveries(tags))
    )


def is_closed(tags: Tags, driving: Driving) -> bool:
    if not _has_limits(tags):
        return False
    return shuts_out(tags, driving) or all(shuts_out(tags, driving, way) for way in DIRECTIONS)


def bars_cars(tags: Tags) -> bool:
    return next((tags[key] for key in reversed(ACCESS) if key in tags), "") in ("no", "agricultural", "forestry")


def as_access(tags: Tags, driving: Driving) -> Tags:
    """A way's tags, with its limits put as who may drive on it."""
    if not _has_limits(tags):
        return tags
    if is_closed(tags, driving):  # it stays, since a turn restriction may name it
        return {key: tags[key] for key in ("highway", "route") if key in tags} | {"motorcar": "no"}
    plain = {key: value for key, value in tags.items() if not key.startswith(LIMITS)}
    if _is_too_heavy(tags, driving, "") and all(tags.get(key, "yes") == "yes" for key in ACCESS):
        plain["motorcar"] = "destination"
    return plain | {f"motor_vehicle{way}": "no" for way in DIRECTIONS if shuts_out(tags, driving, way)}


def _has_limits(tags: Tags) -> bool:
    return any(key.startswith(LIMITS) for key in tags)


def _is_too_heavy(tags: Tags, driving: Driving, direction: str) -> bool:
    keys = ["maxweight", "maxweightrating"]
    keys += [f"{key}:hgv" for key in keys if driving.truck_weight > LORRY]
    return _is_under(tags, tuple(keys), direction, driving.truck_weight, WEIGHTS)


def _excepts_deliveries(tags: Tags) -> bool:
    lifted = (f"{key}={value}" for key, value in tags.items() if key.startswith("maxweight") and "none" in value)
    return any("destination" in tag or "delivery" in tag for tag in lifted)


def _is_under(tags: Tags, keys: tuple[str, ...], direction: str, size: float, units: dict[str, float]) -> bool:
    limits = (_limit(tags[key + direction], units) for key in keys if key + direction in tags)
    return any(0 < limit < size * (1 - 1e-6) for limit in limits)


def _limit(text: str, units: dict[str, float]) -> float:
    """As in 3.5, 3,5 t, 6'6" or 10,000 lbs; the least of several. 0 for words such as none and default."""
    text = re.sub(r",(?=\d{3}\b)", "", text.lower()).replace(",", ".")
    limits = [
        sum(float(number) * units.get(unit.removesuffix("s"), 0) for number, unit in re.findall(TERM, part))
        for part in text.split(";")
        if re.fullmatch(f"(?>{TERM})+", part.strip())
    ]
    return min(limits, default=0)
