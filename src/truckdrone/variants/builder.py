"""From rows of vehicles to the types of the one model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from truckdrone.errors import InputError
from truckdrone.formats.tables.columns import key_of
from truckdrone.model.airspace import Airspace
from truckdrone.model.flying import Power, RotorPower, Speeds
from truckdrone.model.instance import Instance
from truckdrone.model.options import options_of
from truckdrone.model.particulars import OfVehicle
from truckdrone.model.sites import Flags, Floats
from truckdrone.model.tasks import ANYWHERE
from truckdrone.model.travel import DOWN, Travel
from truckdrone.model.vehicle_type import Break, Home, VehicleType, usual_stretch
from truckdrone.model.vehicles import Flying, Vehicle
from truckdrone.variants.drones import power_of, speeds_of
from truckdrone.variants.energy import EnergyUse
from truckdrone.variants.options import CommonOptions
from truckdrone.variants.particulars import legs_of, with_own_rules
from truckdrone.variants.sky import Sky

GENERAL_COLUMNS = ("volume", "pickup", "release", "prize", "cost", "capacity")


class Motion(NamedTuple):
    time: Travel
    distance: Travel
    cost: Travel
    air: Airspace | None = None
    speeds: Speeds | None = None
    power: Power | None = None
    altitude: float | None = None


@dataclass(frozen=True, eq=False)
class TypeBuilder:
    """A row's `distance_cost` is for a unit of distance here."""

    instance: Instance
    rules: CommonOptions
    sky: Sky
    columns_read: set[str]  # so far
    stops: Sequence[int] = ()  # the stations and launch sites at which trucks from a depot may stop
    names_decide: bool = False  # a column of yes and no under a type's name says whom it may serve
    is_general: bool = False  # homes have their cells of `cost` and `capacity`, and a call at a station takes time
    _motions: dict[tuple[Any, ...], Motion] = field(default_factory=dict, init=False)
    _homes: dict[tuple[int, bool], Home] = field(default_factory=dict, init=False)

    @cached_property
    def is_customer(self) -> Flags:
        return self.instance.sites.is_customer

    @cached_property
    def energy(self) -> EnergyUse | None:
        return EnergyUse.of(self.rules, self.instance.units)

    def column(self, name: str, default: float) -> Floats:
        """A further column of the site table, with `default` where it says nothing."""
        sites, key = self.instance.sites, name.replace("-", "_")
        self.columns_read.add(key)
        is_given = key in sites.extra and key not in self.instance.unreadable
        values = sites.extra[key] if is_given else np.full(len(sites), np.nan)
        if (values < 0).any():
            raise InputError(f"site {sites.ids[int((values < 0).argmax())]!r}: {name} must be 0 or more")
        return np.where(np.isnan(values), default, values)

    def home(self, site: int, priced: bool) -> Home:
        """A depot, or a station that waits for a call; if `priced`, with its cells of `cost` and `capacity`."""
        is_station = self.instance.sites.kinds[site] == "station"
        cost, capacity = self._prices[site] if priced else (0.0, math.inf)
        home = Home(site, "station" if is_station else "depot", cost, capacity, is_station)
        return self._homes.setdefault((site, priced), home)

    @cached_property
    def _prices(self) -> list[tuple[float, float]]:
        return list(zip(self.column("cost", 0).tolist(), self.column("capacity", math.inf).tolist(), strict=True))

    def type(self, row: Vehicle, home: Home, carried: bool = False) -> VehicleType:
        instance, flies = self.instance, row.kind == "drone"
        motion = self._motion(row)
        counts_joules = motion.power is not None and motion.power.in_joules
        if self.energy and self.energy.tax:
            motion = self._motion(row := self.energy.taxed(row, counts_joules))
        has_a_route = flies and not carried
        drops = (1 if flies else math.inf) if row.drops is None else row.drops
        chooses = has_a_route and motion.speeds is not None and len(motion.speeds) > 1
        if chooses and drops > 1:
            raise InputError(f"{row.name}: a drone that no truck carries can choose speeds only with one parcel a trip")
        vehicle = VehicleType(
            row.name,
            home,
            (1 if flies else math.inf) if row.count is None else row.count,
            flies,
            motion.time,
            motion.distance,
            motion.cost,
            self._service(flies),
            self._may_serve(row, flies, home),
            capacity=row.capacity,
            volume=row.volume,
            drops=drops,
            earliest=row.earliest,
            latest=row.latest,
            shift=row.shift,
            rest=_break_of(row, instance),
            reload=max(row.reload or 0.0, row.swap_time) if has_a_route else row.reload,
            fixed_cost=row.fixed_cost or 0.0,
            hourly_cost=(row.hourly_cost or 0.0) / instance.hour,
            endurance=row.endurance,
            launch_time=row.launch_time,
            recovery_time=row.recovery_time,
            air=motion.air,
            speeds=motion.speeds,
            altitude=motion.altitude,
            power=motion.power,
            energy_cost=row.energy_cost * counts_joules,
            swap_time=row.swap_time,
            as_sorties=has_a_route and (home.needs_call or chooses),
            has=frozenset(word.casefold() for word in row.has),
            capacities=tuple(row.capacities.items()),
            max_distance=row.max_distance,
            max_driving=row.max_driving,
            overtime_after=math.inf if row.overtime_after is None else row.overtime_after,
            overtime_cost=(row.overtime_cost or 0.0) / instance.hour,
        )
        if own := self._particulars(row):
            vehicle = with_own_rules(vehicle, own)
        return vehicle if carried else self._with_hours(self._with_bases(vehicle, row))

    def loading_at(self, site: int) -> float:
        sites = self.instance.sites
        return float(sites.service[site]) if sites.kinds[site] == "depot" and self.rules.depot_loading else 0.0

    def _with_bases(self, vehicle: VehicleType, row: Vehicle) -> VehicleType:
        """A truck that is told only where to reload takes as long for it as those depots take to load."""
        sites, home = self.instance.sites, vehicle.home
        named = [home.site if name is None else sites.number.get(name, ANYWHERE) for name in (row.start, row.end)]
        start, end = (None if site == home.site else site for site in named)
        bases = [sites.number[name] for name in row.reload_at]
        depots = [site for site in bases if sites.kinds[site] == "depot" and not home.needs_call and site != home.site]
        own = [home] * (sites.kinds[home.site] in ("depot", "station"))
        bases = [site for site in bases if vehicle.flies or site in depots or site == home.site]
        return replace(
            vehicle,
            start=start,
            end=end,
            reload=max(map(self.loading_at, bases)) if bases and vehicle.reload is None else vehicle.reload,
            reload_at=None if bases in ([], [home.site]) else tuple(bases),
            depots=None if own and not depots else (*own, *(self.home(site, self.is_general) for site in depots)),
        )

    def _with_hours(self, vehicle: VehicleType) -> VehicleType:
        """Where neither the vehicle nor its start has an opening, that of its home holds."""
        sites, (start, end) = self.instance.sites, vehicle.ends
        has_hours = [site != ANYWHERE and sites.kinds[site] != "customer" for site in (start, end)]
        earliest = max(vehicle.earliest, float(sites.earliest[start]) * has_hours[0])
        return replace(
            vehicle,
            earliest=earliest or float(sites.earliest[vehicle.home.site]),
            latest=min(vehicle.latest, float(sites.latest[end]) if has_hours[1] else math.inf),
            loading=self.loading_at(start) if start in vehicle.loads_at else 0.0,
        )

    def _motion(self, row: Vehicle) -> Motion:
        """Types that are alike get the very same objects."""
        flying, own = (getattr(row, name) for name in options_of(Flying)), self._particulars(row)
        key = (
            row.kind,
            None if own is None else (own.profile, own.slowness, own.driving_cost),
            row.speed,
            row.distance_cost,
            row.count == 0,
            row.capacity if row.kind == "drone" else 0,
            *flying,
        )
        if key not in self._motions:
            try:
                self._motions[key] = self._in_air(row) if row.kind == "drone" else self._on_roads(row)
            except InputError as error:
                raise InputError(f"{row.name}: {error}") from None
        return self._motions[key]

    def _particulars(self, row: Vehicle) -> OfVehicle | None:
        return self.instance.particulars.vehicles.get(row.name) if self.instance.particulars else None

    def _on_roads(self, row: Vehicle) -> Motion:
        assert row.speed is not None
        if own := self._particulars(row):
            time, distance, cost = legs_of(own, self.instance, row.speed, row.distance_cost or 0)
            return Motion(self._rounded(time), self._rounded(distance), cost)
        time, distance = self._rounded(self.instance.ground_time(row.speed)), self._rounded(self.instance.road)
        return Motion(time, distance, distance.scaled(row.distance_cost or 0))

    def _in_air(self, row: Vehicle) -> Motion:
        power = power_of(row, self.instance)
        altitude = power.rotor.altitude if isinstance(power, RotorPower) else row.altitude
        air = self.sky.still if row.count == 0 else self.sky.at(altitude)
        speeds, distance = speeds_of(row, power, air, self.instance.units), self._rounded(air.distance)
        if not isinstance(power, RotorPower):
            speeds = replace(speeds, times=(self._rounded(speeds.times[0]),))
        return Motion(speeds.times[0], distance, distance.scaled(row.distance_cost or 0), air, speeds, power, altitude)

    def _rounded(self, legs: Travel) -> Travel:
        return legs.rounded(self.rules.round).rounded(self.rules.round_down, DOWN)

    def service_for_all(self, flies: bool) -> float | None:
        return getattr(self.rules, "drone_service" if flies else "truck_service", None)

    def _service(self, flies: bool) -> Floats:
        sites, for_all = self.instance.sites, self.service_for_all(flies)
        calls = np.where(np.array(sites.kinds) == "station", sites.service * self.is_general, 0.0)
        return np.where(self.is_customer, sites.service if for_all is None else for_all, calls)

    def _may_serve(self, row: Vehicle, flies: bool, home: Home) -> Flags:
        sites, may = self.instance.sites, self.is_customer & self.doors(row.name, flies)
        if not flies:
            stops = [site for site in self.stops if not (home.needs_call and sites.kinds[site] == "station")]
            may[stops] = self._by_name(row.name)[stops]
        return may

    def doors(self, name: str, flies: bool) -> Flags:
        """By site: whether a type may serve there."""
        is_open: Flags = np.array(self.instance.sites.drone) != ("no" if flies else "only")
        return is_open & self._by_name(name)

    def _by_name(self, name: str) -> Flags:
        is_named = self.names_decide and key_of(name) not in GENERAL_COLUMNS
        return self.column(key_of(name), 1) > 0 if is_named else np.ones(len(self.instance.sites), dtype=bool)


def _break_of(row: Vehicle, instance: Instance) -> Break | None:
    for _, cause in row.faults_of_hours():
        raise InputError(cause)
    if not row.break_time:
        return None
    after, is_strict = row.break_after or usual_stretch(instance.units), row.break_after is not None
    return Break(row.break_time, row.break_earliest or 0.0, row.break_latest or 0.0, after, is_strict)


def types_of_table(builder: TypeBuilder, rows: Sequence[Vehicle]) -> list[VehicleType]:
    sites = builder.instance.sites
    trucks = {row.name for row in rows if row.kind == "truck"}
    carried = [row for row in rows if row.kind == "drone" and row.home in trucks]
    types = []
    for row in (row for row in rows if row not in carried):
        own = [drone for drone in carried if drone.home == row.name]
        for site in sites.of_kind("depot") if row.home is None else [sites.number[row.home]]:
            drones = tuple(builder.type(drone, builder.home(site, builder.is_general), carried=True) for drone in own)
            types.append(replace(builder.type(row, builder.home(site, builder.is_general)), carried=drones))
    return types
