"""From the cells of a drone's row to its power and its speeds."""

import math
import re
from dataclasses import replace

from truckdrone.errors import InputError, listing
from truckdrone.model.airspace import Airspace
from truckdrone.model.flying import Power, RotorPower, SheetPower, Speeds
from truckdrone.model.instance import Instance
from truckdrone.model.options import Option, flag
from truckdrone.model.units import Units
from truckdrone.model.vehicles import Vehicle
from truckdrone.power import Multirotor

LEVELS = tuple(1 + 1.45 * (level + 0.5) for level in range(20))  # Qiu et al.'s, in m/s
MOST_LEVELS = 63

SHEETS = (("range_empty", "range_full"), ("flight_time_empty", "flight_time_full"))
# Each cell of the multirotor model, and its parameter.
ROTOR = {
    "drone_mass": "mass",
    **{name: name for name in ("altitude", "climb_speed", "descent_speed", "turn_time", "attack_angle", "gravity")},
    **{f"rotor_{name}": name for name in ("k1", "k2", "c1", "c2", "c4", "c5")},
}


def power_of(row: Vehicle, instance: Instance) -> Power | None:
    """A battery without a data sheet, or any of its parameters, calls for the multirotor model."""
    given = {name: value for name in ROTOR if (value := getattr(row, name)) is not None}
    # The altitude may be there only for the zones.
    telling = [name for name in (*given, "shortest_leg") if name != "altitude" and getattr(row, name) is not None]
    telling += ["choose_speeds"] * chooses_speeds(row)
    sheets = [pair for pair in SHEETS if any(getattr(row, name) is not None for name in pair)]
    if not sheets:
        if not telling and math.isinf(row.battery):
            return None
        rotor = Multirotor(**{ROTOR[name]: value for name, value in given.items()})
        return RotorPower(rotor, instance.units.seconds, battery=row.battery, reserve=row.reserve)
    if len(sheets) > 1:
        raise InputError("give its ranges or its flight times, not both")
    if row.speed is None:
        raise InputError("a data sheet needs the speed that it was measured at; give --drone-speed")
    if clash := [name for name in telling if name not in given or given[name] != getattr(Multirotor, ROTOR[name])]:
        raise InputError(f"a data sheet takes the place of the multirotor model; leave out {listing(_flags(clash))}")
    return _from_sheet(row, sheets[0], instance)


def _from_sheet(row: Vehicle, names: tuple[str, str], instance: Instance) -> SheetPower:
    """Without the size of the battery, energy is counted in batteries."""
    (empty, full), (when_empty, when_full) = (getattr(row, name) for name in names), _flags(list(names))
    if empty is None or full is None:
        raise InputError(f"a data sheet needs both {when_empty} and {when_full}")
    if full > empty:
        raise InputError(f"{when_full} is more than {when_empty}; are they swapped?")
    if full < empty and not 0 < row.capacity < math.inf and (instance.sites.weight.any() or not row.capacity):
        raise InputError(f"{when_full} needs the payload that it was measured with")
    assert row.speed is not None
    in_joules, pace = math.isfinite(row.battery), instance.units.pace(row.speed) if names == SHEETS[0] else 1.0
    battery = row.battery if in_joules else 1.0
    if not battery:
        raise InputError("a data sheet needs a battery of more than 0")
    light, heavy = battery / (empty * pace), battery / (full * pace)
    per_weight = (heavy - light) / row.capacity if heavy > light else 0.0
    return SheetPower(light, light, per_weight, battery=battery, reserve=row.reserve, in_joules=in_joules)


def _flags(names: list[str]) -> list[str]:
    return [flag(name) for name in names]


def chooses_speeds(row: Vehicle) -> bool:
    return row.choose_speeds or row.speed_levels is not None or row.speed is None


def speeds_of(row: Vehicle, power: Power | None, air: Airspace, units: Units) -> Speeds:
    """The row's own speed is the highest. Those that make no headway against the wind are not on offer."""
    one = units.airspeed(1)
    speeds = [] if row.speed is None else [row.speed]
    if chooses_speeds(row):
        top = math.inf if row.speed is None else row.speed * (1 - 1e-9)
        speeds += sorted({level / one for level in _levels(row) if level / one < top}, reverse=True)
        if row.speed_levels is not None and len(speeds) == 1 and row.speed is not None:
            raise InputError(
                f"--speed-levels are in m/s, and none is under its own {units.airspeed(row.speed):.4g} m/s"
            )
    wind = math.hypot(*air.wind)
    if speeds[0] <= wind * (1 + 1e-9):
        named = (f"{speed:.6g} {units.of('speed')}".strip() for speed in (wind, speeds[0]))
        raise InputError("it cannot fly against a wind of {}, since its airspeed is {}".format(*named))
    speeds = [speed for speed in speeds if speed > wind * (1 + 1e-9)]
    times = [air.through_air(speed).scaled(units.pace(speed)) for speed in speeds]
    if isinstance(power, RotorPower):
        least = (row.shortest_leg or 0) / units.metres / air.distance.factor
        times = [replace(time, overhead=power.vertical_time, least=least) for time in times]
    return Speeds(tuple(map(units.airspeed, speeds)), tuple(times), row.leg_speeds is not False)


def _levels(row: Vehicle) -> list[float]:
    if row.speed_levels is None:
        return list(LEVELS)
    words = [word for word in re.split(r"[\s+;,]+", row.speed_levels.strip()) if word]
    if re.search(r"\d,\d", row.speed_levels) and not re.fullmatch(r"[\d.]+(,[\d.]+){2,}", row.speed_levels.strip()):
        raise InputError(f"--speed-levels {row.speed_levels} is unclear; use decimal points, and part speeds by spaces")
    if not 0 < len(words) <= MOST_LEVELS:
        raise InputError(f"--speed-levels takes from 1 to {MOST_LEVELS} speeds")
    level = Option(float, "", dimension="speed", positive=True, si=True)
    return [level.parse("speed_levels", word) for word in words]
