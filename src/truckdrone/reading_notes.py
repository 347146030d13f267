"""How a problem was read, in words: its columns, its options, and the defaults that were assumed."""

import math

from truckdrone.errors import listing
from truckdrone.model.flying import RotorPower
from truckdrone.model.options import flag, options_of
from truckdrone.model.zones import Zones
from truckdrone.problem import Problem, instance_of, preset_of, scenario_of
from truckdrone.variants.orders import OF_PARCELS


def option_text(problem: Problem, name: str) -> str:
    value, option = problem.options[name], options_of(preset_of(problem).OPTIONS)[name]
    if name == "orders" and value is not None:
        return f"{len(value)} rows"
    if isinstance(value, tuple):
        return listing(list(dict.fromkeys(row.name for row in value)))
    if isinstance(value, Zones):
        return listing([file.name for file in value.files]) or f"{len(value)} zones"
    if value is None or isinstance(value, bool | str):
        return "by the input" if value is None else value if isinstance(value, str) else "yes" if value else "no"
    unit = option.units(instance_of(problem).units).of(option.dimension)
    return "no limit" if math.isinf(value) else f"{value:.6g} {unit}".strip()


def assumptions(problem: Problem) -> str:
    """Every default in force, with those that are nothing special put together."""
    single = list(instance_of(problem).assumptions)
    if any(vehicle.hourly_cost for vehicle in scenario_of(problem).types) and not instance_of(problem).units.time:
        single.append("an hour is 60 units of time")
    rests = (
        vehicle.rest for vehicle in scenario_of(problem).searched_types if vehicle.rest and not vehicle.rest.is_strict
    )
    stretches = dict.fromkeys(rest.after for rest in rests if math.isfinite(rest.after))
    single += [
        f"a break in any day of over {scenario_of(problem).words.duration(after)} (break_after)" for after in stretches
    ]
    rotors = (
        vehicle.power.rotor for vehicle in scenario_of(problem).drone_types if isinstance(vehicle.power, RotorPower)
    )
    single += [f"a multirotor of {r.mass:g} kg that cruises at {r.altitude:g} m" for r in dict.fromkeys(rotors)]
    groups: dict[str, list[str]] = {"no limit on": [], "zero": [], "off": []}
    for name, value in problem.assumed.items():
        if (
            name == "battery"
            and value == math.inf
            and any(vehicle.power for vehicle in scenario_of(problem).drone_types)
        ):
            continue
        group = "off" if value is False else "no limit on" if value == math.inf else "zero" if value == 0 else None
        if group:
            groups[group].append(flag(name)[2:])
        elif value is not None:
            single.append(f"{flag(name)[2:]} {option_text(problem, name)}")
    return "; ".join([", ".join(single), *(f"{group}: {', '.join(names)}" for group, names in groups.items() if names)])


def columns_text(problem: Problem) -> str:
    """How each column of the input was taken."""
    readable = (
        problem.sites.extra.keys() - instance_of(problem).unreadable.keys() | instance_of(problem).order_cells.keys()
    )
    readable -= set(OF_PARCELS) if scenario_of(problem).tasks.order else set()
    read, used, unused = preset_of(problem).builder.columns_read & readable, [], []
    for title, key, meaning in instance_of(problem).columns:
        meaning = meaning or (key if key in read else "")
        if meaning:
            used.append(title if title.lower() == meaning else f"{title} as {meaning}")
        else:
            unused.append(title)
    own = dict.fromkeys(title for order in problem.options.get("orders") or () for title in order.columns)
    unused += (f"the orders' {title}" for title in own)
    parts = [", ".join(used), f"not used by the built-in rules: {', '.join(unused)}" * bool(unused)]
    return "; ".join(part for part in parts if part)
