import pytest

import truckdrone as td
from tests.helpers import broken, plan, route

SITES = {"coordinates": [(0, 0), (9000, 0), (900, 0), (1800, 0)], "kind": ["depot", "depot", "customer", "customer"]}
SINGLE, DEPOT = [("0", "single")], [("0", "depot")]
SMALL = route("0230", vehicle="small-drone")


def check(variant, routes, opened, **details):
    return td.validate(td.Problem.from_arrays(**SITES, variant=variant, **details), plan(*routes, opened=opened))


def test_an_inspection_plan_worked_by_hand():
    result = check("lrphsd", [route("02030", vehicle="large-drone")], [("0", "dual")], service=10)
    assert result.feasible
    assert [flight.used for flight in result.flights] == pytest.approx([0.236, 0.272])
    wanted = {"fixed_cost": 43.4, "travel_cost": 13, "cost": 56.4, "last_delivery": 24, "makespan": 26}
    assert {name: result.totals[name] for name in wanted} == pytest.approx(wanted)


def test_trips_cost_the_same_in_one_route_or_several():
    one, two = (check("lrp", routes, DEPOT, trip_cost=7) for routes in ([route("02030")], [route("020"), route("030")]))
    assert one.feasible
    assert two.feasible
    assert one.objective == two.objective == 14 + 1800 + 3600


@pytest.mark.parametrize(
    ("rule", "variant", "routes", "opened", "details"),
    [
        ("battery", "lrphsd", [SMALL], SINGLE, {"service": 19}),
        ("radius", "lrphsd", [SMALL], SINGLE, {"single_radius": 1799}),
        ("working-day", "lrphsd", [SMALL], SINGLE, {"single_day": 3.9}),
        ("fleet", "lrphsd", [route("0230", vehicle="large-drone")], SINGLE, {}),
        ("fleet", "mixed-fleet", [route("020"), route("030")], [], {}),
        ("base", "lrphsd", [SMALL], [], {}),
        ("base", "lrp", [route("023")], DEPOT, {}),
        ("opened", "lrphsd", [SMALL], [*SINGLE, ("0", "dual")], {}),
        ("opened", "lrphsd", [SMALL], [*SINGLE, ("2", "single")], {}),
        ("not-a-customer", "lrp", [route("02310")], DEPOT, {}),
        ("capacity", "lrp", [route("0230")], DEPOT, {"weight": 2, "capacity": 3}),
        ("capacity", "mixed-fleet", [route("0230", vehicle="drone")], [], {}),
        ("base-capacity", "lrp", [route("020"), route("030")], DEPOT, {"weight": 2, "depot_capacity": 3}),
        ("access", "mixed-fleet", [route("0230")], [], {"columns": {"truck": [1, 1, 0, 1]}}),
        ("vehicle", "mixed-fleet", [route("0230", vehicle="motorbike")], [], {}),
        ("sortie", "lrp", [route("0230", (1, "3", 1))], DEPOT, {}),
    ],
)
def test_a_broken_rule_is_named(rule, variant, routes, opened, details):
    assert broken(check(variant, routes, opened, **details)) == {rule}
