"""Fleets in which only the dearer trucks carry drones."""

from dataclasses import replace

import numpy as np
import pytest

import truckdrone as td

POINTS = np.random.default_rng(1).uniform(0, 20, (31, 2))
VAN = td.Vehicle("van", count=2, speed=0.5, fixed_cost=20, hourly_cost=60, distance_cost=0.2)
QUAD = td.Vehicle("quad", "drone", "carrier", count=3, speed=1.5, distance_cost=0.01)


def solved(fixed_cost, seed=0, **columns):
    carrier = replace(VAN, name="carrier", count=1, capacity=50, fixed_cost=fixed_cost)
    problem = td.Problem.from_arrays(POINTS, variant="general", vehicles=[VAN, carrier, QUAD], **columns)
    return td.solve(problem, iterations=300, seed=seed, workers=1)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("fixed_cost", "chosen", "most"), [(90, "carrier", 178), (150, "van", 204)])
def test_the_dearer_truck_sets_out_where_its_drones_earn_that(fixed_cost, chosen, most, seed):
    result = solved(fixed_cost, seed)
    assert [route.vehicle for route in result.plan.routes] == [chosen]
    assert result.feasible and result.objective < most


def test_a_parcel_that_no_carrier_can_take_still_goes_by_van():
    result = solved(30, weight=[0, 80, *[1] * 29])
    assert result.feasible and not result.plan.unserved
    assert {route.vehicle for route in result.plan.routes} == {"van", "carrier"}
