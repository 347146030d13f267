"""The part of a .drone file that holds the problem (penalties/problem/problem_file.c, docs/solver-files.md)."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from truckdrone.model.flying import RotorPower, SheetPower
from truckdrone.model.round_trips import able, round_trips, uncounted_handling
from truckdrone.model.scenario import Scenario, VehicleType, once_a_scenario
from truckdrone.model.sites import KINDS, Floats
from truckdrone.model.slowest import at_slowest
from truckdrone.model.tandem import as_tandem
from truckdrone.model.travel import Travel
from truckdrone.native.order_sections import bases_of, order_sections

SORTIE_OPTIONS = ("loops", "revisit", "depot_to_depot", "depot_wait_free", "endurance_kind", "job_order")
LIMITS = {"capacity", "volume", "drops", "endurance", "latest", "shift", "break_after", "battery", "cycle"}
LIMITS |= {"max_distance", "max_driving", "max_tasks"}
MOST_FOR_WIDE_SOFTNESS = 250  # sites


def guide(scenario: Scenario) -> Travel:
    """What a leg by the first type adds to the objective, or else how long it takes."""
    return scenario.price(scenario.searched_types[0])


def typical_objective(scenario: Scenario) -> float:
    legs = guide(scenario).typical() * math.sqrt(len(scenario.sites))
    if scenario.rules.objective != "cost":
        return legs
    return legs + max(
        vehicle.fixed_cost + vehicle.home.cost + vehicle.hourly_cost * vehicle.time.typical()
        for vehicle in scenario.types
    )


@once_a_scenario  # each phase of a search writes the same
def problem_sections(usual: Scenario) -> dict[str, Any]:
    scenario = at_slowest(usual)
    rules, types, size = scenario.rules, scenario.searched_types, len(scenario.sites)
    used = {home for vehicle in types for home in (vehicle.home, *(vehicle.depots or ()))}
    homes = [home for home in scenario.homes if home in used]
    first, rows = types[0], Rows(scenario)
    sections = {
        "objective": rules.objective,
        **{name: getattr(rules, name) for name in SORTIE_OPTIONS},
        "allow_unserved": rules.allow_unserved,
        "most_trucks": int(min(rules.trucks, size)),
        "most_stations": int(min(rules.max_stations, size)),
        "horizon": 4 * first.time.typical() + float(first.service.max()),
        "only_loads_bind": scenario.only_loads_bind,
        "softness": softness(scenario),
        "sites": size,
        **_site_columns(scenario),
        **order_sections(scenario),
        **({"margin": rules.margin} if rules.margin else {}),
        **({"balance": rules.balance / scenario.instance.hour} if rules.balance and rows.by_cost else {}),
        **_rendezvous_sections(scenario),
        **_traffic_sections(scenario),
        "homes": table(
            [{"site": h.site, "needs_call": h.needs_call, "cost": h.cost, "capacity": h.capacity} for h in homes]
        ),
        "vehicles": table([{"home": homes.index(vehicle.home), **rows.vehicle(vehicle)} for vehicle in types]),
        "drones": table([rows.drone(vehicle, drone) for vehicle in types for drone in vehicle.on_board]),
        "speeds": table([row for vehicle in types for drone in vehicle.on_board for row in rows.lower_speeds(drone)]),
    }
    return {key: section for key, section in sections.items() if not isinstance(section, str) or section} | rows.shared


def table(rows: Sequence[Mapping[str, Any]]) -> str:
    """With named columns (src/core/table.h). Those after the first are left out where they say nothing."""
    plain = {name: math.inf if name in LIMITS else 0 for row in rows for name in row}
    names = [
        name for at, name in enumerate(plain) if not at or any(r.get(name, plain[name]) != plain[name] for r in rows)
    ]
    return " ".join(names) + _lines([[row.get(name, plain[name]) for name in names] for row in rows])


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


def _rendezvous_sections(scenario: Scenario) -> dict[str, Any]:
    """Without those that say nothing."""
    rules, by_cost = scenario.rules, scenario.rules.objective == "cost"
    costs = {name: getattr(rules, name) / scenario.instance.hour for name in ("truck_wait_cost", "drone_wait_cost")}
    sections = {name: value for name, value in costs.items() if value and by_cost}
    sections |= {"truck_stays": True} if rules.truck_stays else {}
    return sections | ({"max_wait": rules.max_wait} if math.isfinite(rules.max_wait) else {})


def _traffic_sections(scenario: Scenario) -> dict[str, Any]:
    """The legs have the least factor in them. Periods that end before the opening are left out."""
    if (traffic := scenario.traffic) is None:
        return {}
    rows = [
        {"until": until - scenario.opening, "factor": factor / traffic.least_factor}
        for flow in traffic.flows
        for until, factor in zip((*flow.changes, math.inf), flow.factors, strict=True)
        if until > scenario.opening
    ]
    return {"traffic": table(rows)} | ({"road_classes": traffic.classes} if traffic.classes else {})


def _site_columns(scenario: Scenario) -> dict[str, Any]:
    """Without those that say nothing."""
    sites, parcels, opening = scenario.sites, scenario.parcels, scenario.opening
    visited = np.zeros(len(sites), dtype=bool)
    visited[scenario.timed_sites] = True
    visited[list(scenario.stations.keys() - {vehicle.home.site for vehicle in scenario.searched_types})] = False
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
    """A type's row in the tables. What is by site goes into numbered sections, which types share."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.by_cost = scenario, scenario.rules.objective == "cost"
        self.shared: dict[str, Any] = {}
        self._numbers: dict[str, dict[Any, int]] = {"legs": {}, "times": {}, "access": {}}

    def _number(self, name: str, value: Any) -> int:
        key = value.key if isinstance(value, Travel) else value if isinstance(value, str) else value.tobytes()
        number = self._numbers[name].setdefault(key, len(self._numbers[name]))
        self.shared.setdefault(f"{name}_{number}", value)
        return number

    def _legs(self, vehicle: VehicleType, carried: bool = False) -> dict[str, int]:
        time: Travel | str = vehicle.time
        cost: Travel | str = vehicle.cost
        if self.scenario.is_radial(vehicle) and not carried:
            trips = round_trips(self.scenario, vehicle)
            time, cost = _radial(vehicle, trips.out, trips.back), _radial(vehicle, trips.cost, 0 * trips.out)
        return {"time": self._number("legs", time), "cost": self._number("legs", cost if self.by_cost else time)}

    def _access(self, vehicle: VehicleType) -> Any:
        scenario = self.scenario
        access = able(scenario, vehicle).astype(int)
        if vehicle.on_board:
            access += np.max([self._by_sortie(vehicle, drone) for drone in vehicle.on_board], axis=0)
        if as_tandem(scenario):  # the splits have a place for everybody, and count a violation where it is wrong
            access[scenario.customers] = np.where(access == 0, 2, access)[scenario.customers]
        return access

    def _by_sortie(self, truck: VehicleType, drone: VehicleType) -> Any:
        return 2 * (self.scenario.flyable(drone) & self.scenario.can_carry(truck))

    def _of_any(self, vehicle: VehicleType, access: Any, *costs: str) -> dict[str, Any]:
        opening = self.scenario.opening
        return {
            "access": self._number("access", access),
            "service": self._number("times", vehicle.service),
            **({} if vehicle.setup is None else {"has_setup": 1, "setup": self._number("times", vehicle.setup)}),
            **{name: getattr(vehicle, name) for name in ("capacity", "volume", "drops", "endurance")},
            **{name: getattr(vehicle, name) for name in ("launch_time", "recovery_time")},
            "earliest": max(vehicle.earliest - opening, 0),
            "latest": vehicle.latest - opening,
            **{name: getattr(vehicle, name) * self.by_cost for name in ("fixed_cost", "hourly_cost", *costs)},
        }

    def vehicle(self, vehicle: VehicleType) -> dict[str, Any]:
        scenario, size, pooled = self.scenario, len(self.scenario.sites), self.scenario.is_pooled(vehicle)
        row = {
            "count": int(min(vehicle.count, scenario.rules.trucks if vehicle.is_truck else size, size)),
            "flies": vehicle.flies + vehicle.as_sorties,
            **self._legs(vehicle),
            **self._of_any(vehicle, self._access(vehicle), "trip_cost", "service_cost"),
            "drops": min(vehicle.drops, size) if pooled else vehicle.drops,
            "endurance": vehicle.endurance + uncounted_handling(scenario, vehicle),
            "reloads": vehicle.reload is not None and not pooled,
            "reload": vehicle.reload or 0,
            "loading": vehicle.loading,
            "shift": vehicle.shift,
            "drone_types": len(vehicle.on_board),
            **self._battery(vehicle),
        }
        row |= {name: getattr(vehicle, name) for name in ("max_distance", "max_driving", "max_tasks", "is_preloaded")}
        row |= {name: 1 + site for name, site in (("start", vehicle.start), ("end", vehicle.end)) if site is not None}
        if scenario.tasks.follows_loads:
            row["bases"] = self._number("access", bases_of(scenario, vehicle))
        if vehicle.overtime_cost and self.by_cost:
            row |= {"overtime_after": vehicle.overtime_after, "overtime_cost": vehicle.overtime_cost}
        if vehicle.change_costs is not None:
            row |= {"pays_changes": 1, "change_costs": self._number("times", vehicle.change_costs)}
        if vehicle.under_way:
            row |= {"is_under_way": 1, **vars(vehicle.under_way)}
        if rest := vehicle.rest:
            row |= {"break_time": rest.length, "break_after": rest.after, "break_is_strict": rest.is_strict}
            row |= {"break_earliest": rest.earliest - scenario.opening, "break_latest": rest.latest - scenario.opening}
        if scenario.is_radial(vehicle) and scenario.rules.objective == "last-delivery":
            trips = round_trips(scenario, vehicle)
            row |= {"saves_last": 1, "last_saving": self._number("times", np.maximum(trips.out - trips.last_out, 0))}
        return row

    def _battery(self, vehicle: VehicleType) -> dict[str, Any]:
        """Of a type with a route. Where nothing can make a radial one hover, its access has seen to all."""
        scenario = self.scenario
        if not (power := self._power(vehicle)) or (scenario.is_radial(vehicle) and scenario.is_timeless):
            return {}
        assert vehicle.speeds is not None
        airspeed, energy = vehicle.speeds.levels[0], scenario.parcels.energy
        if scenario.is_radial(vehicle):
            trips = round_trips(scenario, vehicle)
            airspeed, energy = 0, np.where(trips.lasts, trips.energy, 0)
        return {**power, "airspeed": airspeed, "energy": self._number("times", energy)}

    def drone(self, truck: VehicleType, drone: VehicleType) -> dict[str, Any]:
        assert drone.speeds is not None
        return {
            "count": int(drone.count),
            **self._legs(drone, carried=True),
            **self._of_any(drone, self._access(truck) if len(truck.on_board) == 1 else self._by_sortie(truck, drone)),
            "depot_launch_time": self.scenario.launch_time(drone, at_start=True),
            "swap_time": drone.swap_time,
            **self._power(drone),
            "speeds": len(drone.speeds),
            "leg_speeds": drone.speeds.by_leg,
            "airspeed": drone.speeds.levels[0],
        }

    def lower_speeds(self, drone: VehicleType) -> Iterator[dict[str, Any]]:
        """In still air a lower speed needs no legs of its own: it stretches the cruise, and not the climb."""
        assert drone.speeds is not None and drone.air is not None
        (top, *levels), (_, *times) = drone.speeds.levels, drone.speeds.times
        has_own_legs = any(drone.air.wind) or self.scenario.instance.leg_times
        for level, time in zip(levels, times, strict=True):
            legs, stretch = (time, 1.0) if has_own_legs else (drone.time, top / level)
            less = (stretch - 1) * time.overhead
            yield {"airspeed": level, "time": self._number("legs", legs), "stretch": stretch, "less": less}

    def _power(self, vehicle: VehicleType) -> dict[str, Any]:
        """Nothing, unless its energy has a limit or a cost."""
        power, terms = vehicle.power, {"battery": vehicle.battery, "energy_cost": vehicle.energy_cost * self.by_cost}
        if math.isinf(vehicle.battery) and not terms["energy_cost"]:
            return {}
        if isinstance(power, SheetPower):
            draws = {"cruising": power.cruising, "hovering": power.waiting, "per_weight": power.per_weight}
            return {"power": 1, **terms, **draws}
        assert isinstance(power, RotorPower)
        own = "mass gravity climb_speed climb_time descent_speed descent_time k1 k2 c1 c2 c4 c5"
        rotor = {name: getattr(power.rotor, name) for name in own.split()}
        tilt = math.cos(math.radians(power.rotor.attack_angle))
        return {"power": 2, **terms, **rotor, "tilt": tilt, "seconds": power.seconds}


def _radial(vehicle: VehicleType, out: Floats, back: Floats) -> str:
    away = np.arange(len(out)) != vehicle.home.site
    return "radial" + _lines([np.where(away & np.isfinite(way), way, 0).tolist() for way in (out, back)])
