"""The part of a .drone file that holds the problem (penalties/problem/problem_file.c, docs/solver-files.md)."""

import math
from typing import Any

import numpy as np

from truckdrone.model.flying import RotorPower, SheetPower
from truckdrone.model.round_trips import able, round_trips, uncounted_handling
from truckdrone.model.scenario import Scenario, VehicleType, once_a_scenario
from truckdrone.model.sites import KINDS, Floats
from truckdrone.model.tandem import as_tandem
from truckdrone.model.travel import Travel

SORTIE_OPTIONS = ("loops", "revisit", "depot_to_depot", "depot_wait_free", "endurance_kind", "job_order")
MOST_FOR_WIDE_SOFTNESS = 250  # sites


def guide(scenario: Scenario) -> Travel:
    """What a leg by the first type adds to the objective, or else how long it takes."""
    return scenario.price(scenario.searched_types[0])


def typical_objective(scenario: Scenario) -> float:
    legs = guide(scenario).typical() * math.sqrt(len(scenario.sites))
    if scenario.rules.objective != "cost":
        return legs
    return legs + max(
        kind.fixed_cost + kind.home.cost + kind.hourly_cost * kind.time.typical() for kind in scenario.types
    )


def is_pooled(scenario: Scenario, kind: VehicleType) -> bool:
    """Whether each trip may as well have a vehicle of its own."""
    unlimited = math.isinf(kind.count) and not (kind.is_truck and math.isfinite(scenario.rules.trucks))
    return kind.reload is not None and unlimited and not (kind.fixed_cost or kind.loading or kind.drones)


@once_a_scenario  # each phase of a search writes the same
def problem_sections(scenario: Scenario) -> dict[str, Any]:
    rules, types, size = scenario.rules, scenario.searched_types, len(scenario.sites)
    homes = list(dict.fromkeys(kind.home for kind in types))
    first, rows = types[0], Rows(scenario)
    sections = {
        "objective": rules.objective,
        **{name: getattr(rules, name) for name in SORTIE_OPTIONS},
        "allow_unserved": rules.allow_unserved,
        "most_trucks": int(min(rules.trucks, size)),
        "most_stations": int(min(rules.max_stations, size)),
        "horizon": 4 * first.time.typical() + float(first.service.max()),
        "softness": softness(scenario),
        "sites": size,
        **_site_columns(scenario),
        "homes": len(homes),
        "home_rows": [[home.site, home.needs_call, home.cost, home.capacity] for home in homes],
        "types": len(types),
        "type_vehicles": _lines([[homes.index(kind.home), *rows.vehicles(kind)] for kind in types]),
        "type_trips": _lines([rows.trips(kind) for kind in types]),
        "type_days": _lines([rows.days(kind) for kind in types]),
        "type_costs": _lines([rows.costs(kind) for kind in types]),
        "type_drones": _lines([rows.drones(kind) for kind in types]),
    }
    if any(kind.rest and math.isfinite(kind.rest.after) for kind in types):
        sections["type_break_after"] = [kind.rest.after if kind.rest else math.inf for kind in types]
    return sections | rows.shared


def softness(scenario: Scenario) -> float:
    """Narrow where drones that fly one parcel can even a plan out finely, and wide where tours must be traded."""
    tours = sum(
        min(k.count, scenario.rules.trucks if k.is_truck else k.count) for k in scenario.searched_types if k.drops > 1
    )
    size = len(scenario.sites)
    # In a large plan the soft maximum's lean to one side costs more than its smoothness gains.
    return (
        0.018 if tours > 1 else min(0.02, (1.5 if size <= MOST_FOR_WIDE_SOFTNESS or scenario.stations else 0.3) / size)
    )


def _site_columns(scenario: Scenario) -> dict[str, Any]:
    """Without those that say nothing."""
    sites, parcels, opening = scenario.sites, scenario.parcels, scenario.opening
    visited = np.zeros(len(sites), dtype=bool)
    visited[[*scenario.customers, *(kind.home.site for kind in scenario.searched_types if kind.home.needs_call)]] = True
    amounts = {name: getattr(parcels, name) for name in ("weight", "volume", "pickup")}
    amounts["earliest"] = np.maximum(sites.earliest - opening, 0) * visited
    amounts["release"] = np.maximum(parcels.release - opening, 0)
    limits = {"latest": np.where(visited, sites.latest - opening, np.inf), "prize": parcels.prize}
    return {
        "kind": [KINDS.index(kind) for kind in sites.kinds],
        **{name: column for name, column in amounts.items() if column.any()},
        **{name: column for name, column in limits.items() if np.isfinite(column).any()},
    }


def _lines(rows: list[list[Any]]) -> str:
    return "".join("\n" + " ".join(repr(int(v) if isinstance(v, int) else float(v)) for v in row) for row in rows)


class Rows:
    """A type's row in each section. What is by site goes into numbered sections, which types share."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.by_cost = scenario, scenario.rules.objective == "cost"
        self.shared: dict[str, Any] = {}
        self._numbers: dict[str, dict[Any, int]] = {"legs": {}, "times": {}, "access": {}}

    def _number(self, name: str, value: Any) -> int:
        key = value.key if isinstance(value, Travel) else value if isinstance(value, str) else value.tobytes()
        number = self._numbers[name].setdefault(key, len(self._numbers[name]))
        self.shared.setdefault(f"{name}_{number}", value)
        return number

    def _legs(self, kind: VehicleType, carried: bool = False) -> list[int]:
        time: Travel | str = kind.time
        cost: Travel | str = kind.cost
        if kind.is_radial and not carried:
            trips = round_trips(self.scenario, kind)
            time, cost = _radial(kind, trips.out, trips.back), _radial(kind, trips.cost, 0 * trips.out)
        return [self._number("legs", time), self._number("legs", cost if self.by_cost else time)]

    def _access(self, kind: VehicleType) -> Any:
        scenario = self.scenario
        access = able(scenario, kind).astype(int)
        if kind.on_board:
            access += np.max([self._by_sortie(kind, drone) for drone in kind.on_board], axis=0)
        if as_tandem(scenario):  # the splits have a place for everybody, and count a violation where it is wrong
            access[scenario.customers] = np.where(access == 0, 2, access)[scenario.customers]
        return access

    def _by_sortie(self, truck: VehicleType, drone: VehicleType) -> Any:
        return 2 * (self.scenario.flyable(drone) & self.scenario.can_carry(truck))

    def vehicles(self, kind: VehicleType) -> list[Any]:
        size = len(self.scenario.sites)
        row = [int(min(kind.count, self.scenario.rules.trucks if kind.is_truck else size, size))]
        row.append(kind.flies + kind.as_sorties)
        row += [*self._legs(kind), self._number("access", self._access(kind)), self._number("times", kind.service)]
        if not (kind.is_radial and self.scenario.rules.objective == "last-delivery"):
            return [*row, 0]
        trips = round_trips(self.scenario, kind)
        return [*row, 1, self._number("times", np.maximum(trips.out - trips.last_out, 0))]

    def trips(self, kind: VehicleType) -> list[Any]:
        endurance = kind.endurance + uncounted_handling(self.scenario, kind)
        reloads = kind.reload is not None and not is_pooled(self.scenario, kind)
        drops = min(kind.drops, len(self.scenario.sites)) if is_pooled(self.scenario, kind) else kind.drops
        limits = [kind.capacity, kind.volume, drops, endurance]
        return [*limits, kind.launch_time, kind.recovery_time, reloads, kind.reload or 0, *self._battery(kind)]

    def _battery(self, kind: VehicleType) -> list[Any]:
        """Of a type with a route. Where nothing can make a radial one hover, its access has seen to all."""
        scenario = self.scenario
        if kind.speeds is None or math.isinf(kind.battery) or (kind.is_radial and scenario.is_timeless):
            return [0]
        if not kind.is_radial:
            return [*_power(kind), kind.speeds.levels[0], self._number("times", scenario.parcels.energy)]
        trips = round_trips(scenario, kind)
        return [*_power(kind), 0, self._number("times", np.where(trips.lasts, trips.energy, 0))]

    def days(self, kind: VehicleType) -> list[Any]:
        opening, rest = self.scenario.opening, kind.rest
        hours = [kind.loading, max(kind.earliest - opening, 0), kind.latest - opening, kind.shift]
        return [*hours, *((rest.length, rest.earliest - opening, rest.latest - opening) if rest else (0, 0, 0))]

    def costs(self, kind: VehicleType) -> list[Any]:
        return [cost * self.by_cost for cost in (kind.fixed_cost, kind.trip_cost, kind.hourly_cost, kind.service_cost)]

    def drones(self, kind: VehicleType) -> list[Any]:
        return [len(kind.on_board), *(cell for drone in kind.on_board for cell in self._drone(kind, drone))]

    def _drone(self, truck: VehicleType, drone: VehicleType) -> list[Any]:
        opening = self.scenario.opening
        access = self._access(truck) if len(truck.on_board) == 1 else self._by_sortie(truck, drone)
        return [
            *(int(drone.count), *self._legs(drone, carried=True)),
            *(self._number("access", access), self._number("times", drone.service)),
            *(drone.capacity, drone.volume, drone.drops, drone.endurance),
            *(drone.launch_time, self.scenario.launch_time(drone, at_start=True), drone.recovery_time, drone.swap_time),
            *(max(drone.earliest - opening, 0), drone.latest - opening),
            *(drone.fixed_cost * self.by_cost, drone.hourly_cost * self.by_cost),
            *_power(drone),
            *self._speeds(drone),
        ]

    def _speeds(self, drone: VehicleType) -> list[Any]:
        """In still air a lower speed needs no legs of its own: it stretches the cruise, and not the climb."""
        assert drone.speeds is not None and drone.air is not None
        (top, *levels), (_, *times) = drone.speeds.levels, drone.speeds.times
        cells: list[Any] = [len(drone.speeds), drone.speeds.by_leg, top]
        has_own_legs = any(drone.air.wind) or self.scenario.instance.leg_times
        for level, time in zip(levels, times, strict=True):
            legs, stretch = (time, 1.0) if has_own_legs else (drone.time, top / level)
            cells += [level, self._number("legs", legs), stretch, (stretch - 1) * time.overhead]
        return cells


def _power(kind: VehicleType) -> list[Any]:
    power = kind.power
    if isinstance(power, SheetPower) and math.isfinite(kind.battery):
        return [1, kind.battery, power.cruising, power.waiting, power.per_weight]
    if not isinstance(power, RotorPower) or math.isinf(kind.battery):
        return [0]
    rotor = power.rotor
    return [
        *(2, kind.battery, rotor.mass, rotor.gravity),
        *(rotor.climb_speed, rotor.climb_time, rotor.descent_speed, rotor.descent_time),
        math.cos(math.radians(rotor.attack_angle)),
        *(rotor.k1, rotor.k2, rotor.c1, rotor.c2, rotor.c4, rotor.c5, power.seconds),
    ]


def _radial(kind: VehicleType, out: Floats, back: Floats) -> str:
    away = np.arange(len(out)) != kind.home.site
    return "radial" + _lines([np.where(away & np.isfinite(way), way, 0).tolist() for way in (out, back)])
