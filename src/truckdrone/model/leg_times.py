"""Times of legs that a user's rule has put in the place of the usual ones."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from truckdrone.model.instance import Pace
from truckdrone.model.travel import Travel
from truckdrone.model.vehicle_type import VehicleType, with_carried


def _pace(vehicle: VehicleType, time: Travel) -> Pace:
    return Pace(vehicle.name, vehicle.flies, time.factor, time.overhead)


def usual_times(types: Sequence[VehicleType]) -> dict[Pace, tuple[VehicleType, Travel]]:
    vehicles = with_carried(types)
    return {
        _pace(vehicle, t): (vehicle, t.by_place)
        for vehicle in vehicles
        for t in (vehicle.time, *(vehicle.speeds.times if vehicle.speeds else ()))
    }


def with_times(vehicle: VehicleType, times: Mapping[Pace, Travel]) -> VehicleType:
    def new(time: Travel) -> Travel:
        return times.get(_pace(vehicle, time), time)

    speeds = vehicle.speeds and replace(vehicle.speeds, times=tuple(map(new, vehicle.speeds.times)))
    return replace(
        vehicle, time=new(vehicle.time), speeds=speeds, carried=tuple(with_times(d, times) for d in vehicle.carried)
    )
