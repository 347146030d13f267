"""Times of legs that a user's rule has put in the place of the usual ones."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from truckdrone.model.instance import Pace
from truckdrone.model.scenario import VehicleType
from truckdrone.model.travel import Travel


def _pace(kind: VehicleType, time: Travel) -> Pace:
    return Pace(kind.name, kind.flies, time.factor, time.overhead)


def usual_times(types: Sequence[VehicleType]) -> dict[Pace, tuple[VehicleType, Travel]]:
    kinds = [kind for own in types for kind in (own, *own.carried)]
    return {_pace(k, time): (k, time) for k in kinds for time in (k.time, *(k.speeds.times if k.speeds else ()))}


def with_times(kind: VehicleType, times: Mapping[Pace, Travel]) -> VehicleType:
    def new(time: Travel) -> Travel:
        return times.get(_pace(kind, time), time)

    speeds = kind.speeds and replace(kind.speeds, times=tuple(map(new, kind.speeds.times)))
    return replace(kind, time=new(kind.time), speeds=speeds, carried=tuple(with_times(d, times) for d in kind.carried))
