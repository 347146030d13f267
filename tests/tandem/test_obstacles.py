import math

import pytest

import truckdrone as td
from tests.helpers import broken

LINE = [(0, 0), (10, 0), (20, 0)]


@pytest.mark.parametrize(
    ("details", "reason"),
    [
        ({"weight": [0, 1, 9], "capacity": 5}, "parcel for 2 weighs 9"),
        ({"weight": [0, 4, 4], "capacity": 5, "trucks": 1}, "weigh 8 in all"),
        ({"latest": [99, 99, 9]}, "window of 2 closes at 9"),
        ({"latest": [99, 99, 19], "drones": 0}, "nobody can be there before 20"),
        ({"shift": 19}, "serving 2 and returning"),
        ({"drone": ["yes", "yes", "only"], "drones": 0}, "there are no drones"),
        ({"drone": ["yes", "yes", "only"], "weight": 3, "payload": 2}, "over the payload"),
        ({"drone": ["yes", "yes", "only"], "endurance": 9}, "for at least 10"),
        ({"truck_matrix": [[0, 1, math.inf], [1, 0, math.inf], [1, 1, 0]], "drones": 0}, "no way to 2"),
    ],
)
def test_an_unsolvable_problem_says_why(details, reason):
    with pytest.raises(td.UnsolvableError, match=reason):
        td.solve(td.Problem.from_arrays(LINE, variant="vrpd", **details))


def test_a_window_that_only_a_detour_meets_is_no_obstacle():
    roads = [[0, 1, 50], [1, 0, 1], [1, 1, 0]]
    problem = td.Problem.from_arrays(truck_matrix=roads, latest=[99, 99, 2], drones=0)
    assert td.solve(problem, iterations=10).objective == 3


def test_the_best_attempt_is_marked_infeasible():
    """Three parcels of 3 fit two trucks of 5 by weight, but cannot be packed."""
    problem = td.Problem.from_arrays([*LINE, (0, 5)], variant="vrpd", weight=3, capacity=5, trucks=2)
    result = td.solve(problem, iterations=50)
    assert broken(result) == {"capacity"}
    assert len(result.violations) == 1
    assert result.saving is None
