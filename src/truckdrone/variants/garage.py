"""From rows of vehicles to the types of the one model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from truckdrone.errors import InputError
from truckdrone.formats.columns import key_of
from truckdrone.model.flying import Powered
from truckdrone.model.instance import Instance
from truckdrone.model.scenario import Break, Flags, Home, VehicleType
from truckdrone.model.sites import Floats
from truckdrone.model.travel import DOWN, Travel
from truckdrone.model.vehicles import Vehicle
from truckdrone.power import Multirotor
from truckdrone.variants.options import CommonRules


@dataclass(frozen=True, eq=False)
class Garage:
    """A row's `distance_cost` is for a unit of distance here."""

    instance: Instance
    rules: CommonRules
    stops: Sequence[int] = ()  # the stations and launch sites at which trucks from a depot may stop
    names_decide: bool = False  # a column of yes and no under a type's name says whom it may serve
    calls_take_time: bool = False
    _travels: dict[tuple[bool, float, float], tuple[Travel, ...]] = field(default_factory=dict, init=False)

    @cached_property
    def is_customer(self) -> Flags:
        return np.asarray(np.array(self.instance.sites.kinds) == "customer")

    def column(self, name: str, default: float) -> Floats:
        """A further column of the site table, with `default` where it says nothing."""
        sites, key = self.instance.sites, name.replace("-", "_")
        values = sites.extra.get(key, np.full(len(sites), np.nan))
        if (values < 0).any():
            raise InputError(f"site {sites.ids[int((values < 0).argmax())]!r}: {name} must be 0 or more")
        return np.where(np.isnan(values), default, values)

    def home(self, site: int, priced: bool) -> Home:
        """A depot, or a station that waits for a call; if `priced`, with its cells of `cost` and `capacity`."""
        is_station = self.instance.sites.kinds[site] == "station"
        cost, capacity = self._prices[site] if priced else (0.0, math.inf)
        return Home(site, "station" if is_station else "depot", cost, capacity, is_station)

    @cached_property
    def _prices(self) -> list[tuple[float, float]]:
        return list(zip(self.column("cost", 0).tolist(), self.column("capacity", math.inf).tolist(), strict=True))

    def type(self, row: Vehicle, home: Home, carried: bool = False) -> VehicleType:
        instance, sites, flies = self.instance, self.instance.sites, row.kind == "drone"
        assert row.speed is not None
        time, distance, cost = self._travel(flies, row.speed, row.distance_cost or 0)
        opens, closes = (0, math.inf) if carried else (sites.earliest[home.site], sites.latest[home.site])
        is_depot = sites.kinds[home.site] == "depot"
        hour = 3600 / instance.units.seconds if instance.units.time else 60
        return VehicleType(
            row.name,
            home,
            (1 if flies else math.inf) if row.count is None else row.count,
            flies,
            time,
            distance,
            cost,
            self._service(flies),
            self._may_serve(row, flies, home),
            capacity=row.capacity,
            volume=row.volume,
            drops=(1 if flies else math.inf) if row.drops is None else row.drops,
            earliest=max(row.earliest, float(opens)),
            latest=min(row.latest, float(closes)),
            shift=row.shift,
            rest=_break_of(row),
            loading=float(sites.service[home.site]) if is_depot and self.rules.depot_loading and not carried else 0.0,
            reload=row.reload or 0.0 if flies and not carried else row.reload,
            fixed_cost=row.fixed_cost or 0.0,
            hourly_cost=(row.hourly_cost or 0.0) / hour,
            endurance=row.endurance,
            launch_time=row.launch_time,
            recovery_time=row.recovery_time,
            battery=row.battery,
            powered=Powered(instance, Multirotor(), row.speed) if math.isfinite(row.battery) else None,
            as_sorties=flies and home.needs_call and not carried,
        )

    def _travel(self, flies: bool, speed: float, rate: float) -> tuple[Travel, ...]:
        """Types that are alike get the very same objects."""
        if (flies, speed, rate) not in self._travels:
            instance = self.instance
            legs = (instance.air_time(speed), instance.air) if flies else (instance.ground_time(speed), instance.road)
            time, distance = (leg.rounded(self.rules.round).rounded(self.rules.round_down, DOWN) for leg in legs)
            self._travels[flies, speed, rate] = time, distance, distance.scaled(rate)
        return self._travels[flies, speed, rate]

    def _service(self, flies: bool) -> Floats:
        sites = self.instance.sites
        for_all = getattr(self.rules, "drone_service" if flies else "truck_service", None)
        calls = np.where(np.array(sites.kinds) == "station", sites.service * self.calls_take_time, 0.0)
        return np.where(self.is_customer, sites.service if for_all is None else for_all, calls)

    def _may_serve(self, row: Vehicle, flies: bool, home: Home) -> Flags:
        sites = self.instance.sites
        may: Flags = self.is_customer & (np.array(sites.drone) != ("no" if flies else "only"))
        if not flies:
            may[[site for site in self.stops if not (home.needs_call and sites.kinds[site] == "station")]] = True
        return may & (self.column(key_of(row.name), 1) > 0) if self.names_decide else may


def _break_of(row: Vehicle) -> Break | None:
    given = [bool(row.break_time), row.break_earliest is not None, row.break_latest is not None]
    if any(given) and not all(given):
        raise InputError("a break needs its length, and the earliest and the latest time to begin it")
    if row.break_earliest is None or row.break_latest is None:
        return None
    if row.break_latest < row.break_earliest:
        raise InputError("a break's latest time is before its earliest")
    return Break(row.break_time, row.break_earliest, row.break_latest)


def types_of_table(garage: Garage, rows: Sequence[Vehicle], priced: bool) -> list[VehicleType]:
    sites = garage.instance.sites
    homes = {site: garage.home(site, priced) for site in sites.of_kind("depot", "station")}
    trucks = {row.name for row in rows if row.kind == "truck"}
    carried = {row.home: row for row in rows if row.kind == "drone" and row.home in trucks}
    types = []
    for row in (row for row in rows if row not in carried.values()):
        for site in sites.of_kind("depot") if row.home is None else [sites.number[row.home]]:
            drone = carried.get(row.name) if row.kind == "truck" else None
            kind = garage.type(row, homes[site])
            types.append(replace(kind, drone=garage.type(drone, homes[site], carried=True) if drone else None))
    return types
