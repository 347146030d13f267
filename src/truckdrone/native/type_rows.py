"""The rows of a .drone file's tables of vehicles and drones, with the sections that they share."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from truckdrone.model.flying import RotorPower, SheetPower
from truckdrone.model.round_trips import able, round_trips, uncounted_handling
from truckdrone.model.scenario import Scenario
from truckdrone.model.sites import Floats
from truckdrone.model.tandem import as_tandem
from truckdrone.model.travel import Travel
from truckdrone.model.vehicle_type import VehicleType
from truckdrone.native.order_sections import bases_of


def lines_of(rows: list[list[Any]]) -> str:
    return "".join("\n" + " ".join(repr(int(v) if isinstance(v, int) else float(v)) for v in row) for row in rows)


class TypeRows:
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
    return "radial" + lines_of([np.where(away & np.isfinite(way), way, 0).tolist() for way in (out, back)])
