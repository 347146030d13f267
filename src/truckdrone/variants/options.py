"""The options that every variant has."""

from dataclasses import dataclass

from truckdrone.model.options import option
from truckdrone.model.vehicles import Vehicle
from truckdrone.model.zones import Zones

OBJECTIVES = ("makespan", "cost", "last-delivery")


@dataclass(frozen=True)
class CommonOptions:
    objective: str = option("makespan", "What to minimise.", choices=OBJECTIVES)
    vehicles: tuple[Vehicle, ...] | None = option(None, "A table of vehicles, in place of the variant's own.", tuple)
    allow_unserved: bool = option(False, "Serve as many as possible, and list the rest with a reason.")
    depot_loading: bool = option(True, "A depot's service is a loading time, with which each vehicle's day begins.")
    order_columns: bool = option(True, "Columns of an order, such as priority and needs, act in the site table too.")
    break_time: float | None = option(None, "The length of each driver's break.", float, dimension="time", is_long=True)
    break_earliest: float | None = option(None, "When it may begin,", float, dimension="time", clock=True)
    break_latest: float | None = option(None, "and by when it must.", float, dimension="time", clock=True)
    break_after: float | None = option(
        None,
        "The longest work without a break. [default: 6h, on a day that escapes those times]",
        float,
        dimension="time",
        is_long=True,
        positive=True,
    )
    reload: float | None = option(None, "The time to load again at home, for a further trip.", float, dimension="time")
    hourly_cost: float | None = option(None, "The cost of an hour of each driver's day.", float, per="h")
    overtime_after: float | None = option(
        None, "A driver's day without overtime.", float, dimension="time", is_long=True
    )
    overtime_cost: float | None = option(None, "What each hour past that costs more.", float, per="h")
    balance: float = option(0.0, "A cost for each hour of the longest driver's day, to even the days out.", per="h")
    margin: float = option(0.0, "Keep every rule even if driving and work take so much longer, as 10%.", share=True)
    finish_within: float | None = option(
        None, "A limit on the makespan: all are home so long after the opening.", float, dimension="time", is_long=True
    )
    round: float = option(0.0, "Round each leg's time and distance to a multiple of this.")
    round_down: float = option(0.0, "Cut them off at a multiple of this.")
    distance_scale: float = option(1.0, "Multiply all distances and road times by this.", positive=True, most=1e6)
    no_fly: Zones | None = option(
        None, "Zones that drones must fly round: GeoJSON, KML, KMZ, ED-269 or ED-318. May be repeated.", dict
    )
    wind_speed: float = option(0.0, "The speed of the wind.", dimension="speed")
    wind_from: float | None = option(
        None, "Where it comes from: 0 is north, 90 east; or as SW.", float, most=360, bearing=True
    )


@dataclass(frozen=True)
class RoadOptions(CommonOptions):
    """With those of every variant that has ground vehicles."""

    detour: float = option(1.0, "Road distance over air distance, where the input gives no roads.", least=1)


@dataclass(frozen=True)
class EnergyOptions:
    """For the total `energy`, of trucks and drones together; see variants/energy.py."""

    truck_wh_per_km: float | None = option(
        None, "The energy that a truck uses. Without units, a distance of 1 is a km. [default: 1016]", float
    )
    drone_wh_per_km: float | None = option(
        None, "The energy that a drone uses. [default: by its battery under general, or else 75]", float
    )
    energy_tax: float | None = option(None, "A further cost for each kWh that they use.", float, per="kwh")
