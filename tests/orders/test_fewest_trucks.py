"""Pairs under windows, where a truck costs more than all driving."""

import numpy as np

import truckdrone as td


def courier_day(pairs):
    rng = np.random.default_rng(0)
    opens = rng.uniform(50, 700, pairs)
    orders = [
        td.Order(f"o{k}", str(2 * k + 1), str(2 * k + 2), pickup_window=[(at, at + 90)], window=[(at + 60, at + 240)])
        for k, at in enumerate(opens)
    ]
    return td.Problem.from_arrays(rng.uniform(0, 100, (2 * pairs + 1, 2)), orders=orders, drones=0, fixed_cost=100_000)


def test_a_truck_is_saved_by_way_of_plans_that_leave_some_pairs_out():
    result = td.solve(courier_day(150), iterations=600)
    assert result.feasible and result.totals["trucks"] <= 8
