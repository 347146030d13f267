import pytest

import truckdrone as td
from tests.helpers import broken, plan, route
from truckdrone.power import Multirotor

#  depot 0 --- station 3 --- customer 1, with customer 2 above the station
SITES = {"coordinates": [(0, 0), (7, 0), (4, 2), (4, 0)], "kind": ["depot", "customer", "customer", "station"]}
FLOWN = route("030", (1, "1", 1), (1, "2", 1))


def check(*routes, opened=(), **details):
    problem = td.Problem.from_arrays(**SITES | {"variant": "mtspds", "drone_speed": 1} | details)
    return td.validate(problem, plan(*routes, opened=opened))


def test_a_drone_flies_one_trip_after_another_from_the_trucks_call():
    result = check(FLOWN)
    assert [(flight.start, flight.end) for flight in result.flights] == [(4, 10), (10, 14)]
    assert (result.objective, result.totals["last_delivery"]) == (14, 12)


def test_a_sortie_is_priced_by_the_power_model():
    sortie = td.Sortie(0, 1, ("1",), 1, (19.125, 14.775))
    points = [(0, 0), (7000, 0), (4000, 2000), (4000, 0)]
    result = check(
        td.Route("truck", tuple("0320"), (sortie,)), coordinates=points, variant="tspds", drone_speed=None, weight=1
    )
    energy = Multirotor().leg_energy(1, 3000, 19.125) + Multirotor().leg_energy(0, 3000, 14.775)
    assert result.feasible
    assert result.flights[0].details == pytest.approx(
        {"energy": energy, "cost": 2.69 + 2.3773e-7 * energy, "speed_out": 19.125, "speed_back": 14.775}
        | {"energy_left": 500_000 - energy, "battery_left": 1 - energy / 500_000}
    )


def test_the_power_model_against_figures_worked_by_hand():
    drone = Multirotor()
    assert drone.hover_power(0) == pytest.approx(3.1214 * 14.7**1.5)
    assert drone.cruise_power(0, 0) == pytest.approx(drone.hover_power(0))
    assert drone.cruise_power(1, 20) == pytest.approx(477.0, abs=0.5)
    assert drone.climb_power(0) == pytest.approx(250.8, abs=0.2)
    assert drone.leg_time(1000, 20) == 10 + 50 + 20


@pytest.mark.parametrize(
    ("rule", "routes", "details"),
    [
        ("radius", [FLOWN], {"station_radius": 2.9}),
        ("endurance", [FLOWN], {"endurance": 5.9}),
        ("battery", [FLOWN], {"variant": "tspds", "battery": 1000}),
        ("speed", [FLOWN], {"variant": "tspds", "drone_speed": None}),
        ("speed", [td.Route("truck", tuple("0320"), (td.Sortie(0, 1, ("1",), 1, (20, 20)),))], {"variant": "tspds"}),
        ("payload", [FLOWN], {"weight": 2, "payload": 1}),
        ("truck-only", [FLOWN], {"drone": ["yes", "no", "yes", "yes"]}),
        ("drone-only", [route("0120")], {"drone": ["yes", "only", "yes", "yes"]}),
        ("max-stations", [FLOWN], {"max_stations": 0}),
        ("station-called-twice", [FLOWN, route("030")], {}),
        ("station", [route("010", (1, "2", 1))], {}),
        ("station", [route("010", (0, "2", 0))], {}),
        ("stop", [route("01230")], {"variant": "pdstsp"}),
        ("round-trip", [route("0310", (1, "2", 2))], {}),
        ("drones", [route("0310", (1, "2", 1, 1))], {}),
        ("trucks", [route("010"), route("020")], {"trucks": 1}),
        ("depot", [route("01020")], {}),
        ("opened", [route("0120")], {"opened": [("3", "station")]}),
    ],
)
def test_a_broken_rule_is_named(rule, routes, details):
    assert broken(check(*routes, **details)) == {rule}


def test_a_stations_drone_keeps_windows():
    assert broken(check(FLOWN, latest=[99, 99, 11.5, 99])) == {"time-window"}
    assert check(FLOWN, latest=[99, 99, 12, 99]).feasible


def test_the_depots_drones_never_wait_for_the_truck():
    assert check(route("020", (2, "1", 2)), variant="pdstsp").objective == 14


def test_drones_wait_for_the_call_wherever_the_plan_lists_them():
    listed = route("33", (0, "1", 0), (0, "2", 0), vehicle="drone")
    for routes in ([listed, route("030")], [route("030"), listed]):
        result = check(*routes)
        assert [(flight.start, flight.end) for flight in result.flights] == [(4, 10), (10, 14)]
