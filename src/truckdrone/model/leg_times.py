"""Times of legs that a user's rule has put in the place of the usual ones."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from truckdrone.model.instance import Pace
from truckdrone.model.scenario import VehicleType
from truckdrone.model.travel import Travel


def _pace(vehicle: VehicleType, time: Travel) -> Pace:
    return Pace(vehicle.name, vehicle.flies, time.factor, time.overhead)


def usual_times(types: Sequence[VehicleType]) -> dict[Pace, tuple[VehicleType, Travel]]:
    kinds = [vehicle for own in types for vehicle in (own, *own.carried)]
    return {_pace(k, t): (k, t.by_place) for k in kinds for t in (k.time, *(k.speeds.times if k.speeds else ()))}


def with_times(vehicle: VehicleType, times: Mapping[Pace, Travel]) -> VehicleType:
    def new(time: Travel) -> Travel:
        return times.get(_pace(vehicle, time), time)

    speeds = vehicle.speeds and replace(vehicle.speeds, times=tuple(map(new, vehicle.speeds.times)))
    return replace(
        vehicle, time=new(vehicle.time), speeds=speeds, carried=tuple(with_times(d, times) for d in vehicle.carried)
    )
