"""Each rule of orders on a day small enough to work out by hand."""

import pytest

import truckdrone as td
from tests.helpers import ROOT, SEARCHES, broken, warned
from tests.orders.line import QUAD, VAN, WING, begins, by_hand, day, solved, way
from truckdrone.report.days import days_of
from truckdrone.result import summary
from truckdrone.variants.example_files import write_example


@pytest.mark.parametrize("search", SEARCHES)
def test_a_pair_is_collected_before_it_is_delivered(search):
    result = td.solve(day(["CA"]), iterations=30, search=search)
    assert (way(result), result.objective) == ("DCAD", 60)
    assert [(job.stop, job.do, job.order) for job in result.plan.routes[0].jobs] == [
        (1, "collect", "o1"),
        (2, "serve", "o1"),
    ]


@pytest.mark.parametrize(
    ("plan", "rules"),
    [
        (by_hand("DACD", (1, "serve", "o1"), (2, "collect", "o1")), {"pair"}),
        (by_hand("DAD", (1, "serve", "o1")), {"pair"}),
        (by_hand("DCD", (1, "collect", "o1")), {"pair", "unserved"}),
        (by_hand("DBAD", (1, "collect", "o1"), (2, "serve", "o1")), {"jobs", "pair", "stop"}),
        (by_hand("DCAD", (1, "serve", "o1"), (2, "serve", "o1")), {"jobs"}),
        (by_hand("DCAD", (1, "collect", "o9")), {"unknown-order"}),
        (by_hand("DCAD", (2, "serve", "o1"), (1, "collect", "o1")), {"jobs"}),
        (td.Plan((td.Route("van", tuple("DCAD")),)), set()),
    ],
)
def test_the_checker_names_what_is_wrong_with_a_pair(plan, rules):
    assert broken(td.validate(day(["CA"]), plan)) == rules


def test_loads_hold_on_every_leg_and_not_in_sum():
    van = VAN | {"capacity": 1}
    assert solved(["AB", "BC", "CE"], van).objective == 80
    assert solved(["AC", "BE"], van).objective == 100
    both = by_hand("DABCED", (1, "collect", "o1"), (2, "collect", "o2"), (3, "serve", "o1"), (4, "serve", "o2"))
    assert broken(td.validate(day(["AC", "BE"], van), both)) == {"capacity"}


def test_a_further_load_has_its_own_capacity():
    orders = [("AC", {"load_pallets": 2}), ("BE", {"load_pallets": 2})]
    assert solved(orders, VAN | {"capacity_pallets": 3}).objective == 100
    unlimited = solved(orders)
    assert unlimited.objective == 80 and "no vehicle has a capacity_pallets" in warned(unlimited)


def test_the_time_to_stop_is_paid_once():
    result = solved([("-B", {"service": 1})] * 3, service=[0, 0, 5, 0, 0], objective="makespan")
    assert (way(result), result.objective) == ("DBD", 40 + 5 + 3)


def test_rows_with_the_same_coordinates_share_their_setup():
    problem = td.Problem.from_arrays(
        [(0, 0), (9, 0), (9, 0)],
        service=1,
        columns={"setup": [0, 5, 5]},
        vehicles=[VAN | {"home": "0"}],
        objective="makespan",
    )
    assert td.solve(problem, iterations=20).objective == 18 + 5 + 2


def test_a_ride_limit_orders_the_stops_and_puts_the_collection_off():
    assert solved(["AE", ("CB", {"max_ride": 10})]).objective == 80
    result = solved([("AB", {"max_ride": 15, "window": [(100, 110)]})])
    assert begins(result, "o1") - begins(result, "o1", "collect") <= 15
    at_once = by_hand("DABD", (1, "collect", "o1"), (2, "serve", "o1"))
    assert broken(td.validate(result.problem, at_once)) == {"max-ride"}


def test_a_parcels_ride_begins_when_it_is_loaded():
    result = solved([("-A", {"max_ride": 10}), ("-B", {"max_ride": 20, "service": 1})], service=[7, 0, 0, 0, 0])
    assert way(result) == "DABD" and begins(result, "o2") == 27


def test_a_drone_fetches_a_sample_and_the_van_drives_it_on():
    result = solved(["EA", "-B"], VAN, QUAD, drone=["no", "no", "no", "no", "only"])
    [sortie] = result.plan.routes[0].sorties
    assert (sortie.customers, sortie.orders) == (("E",), ("o1",))
    assert {event.action: event.vehicle for event in result.timetable if event.order == "o1"} == {
        "collect": "van 1 drone 0",
        "serve": "van 1",
    }
    assert {event.route for event in result.timetable} == {"van"}


def test_a_drone_lands_for_a_battery_wherever_it_may():
    wing = WING | {"endurance": 11, "reload": 3}
    with pytest.raises(td.UnsolvableError, match="no drone lasts for the trip to o1"):
        solved(["AE"], wing)
    result = solved(["AE"], wing | {"reload_at": "B|E"}, objective="makespan")
    assert (way(result), result.objective) == ("DABEBD", 40 + 3 * 3)
    assert max(flight.used for flight in result.flights) == 10


@pytest.mark.parametrize(
    ("cells", "orders", "stops", "cost"),
    [
        ({"end": "anywhere"}, ["-A", "-C"], "DAC", 30),
        ({"end": "E"}, ["-A"], "DAE", 40),
        ({"start": "anywhere", "end": "anywhere"}, ["CB"], "CB", 10),
        ({"start": "E"}, ["CB"], "ECBD", 40),
        ({"start": "B", "end": "B"}, ["-C"], "BDCB", 60),
        ({"end": "anywhere"}, ["B-"], "DBD", 40),
        ({"home": "E", "reload_at": "D"}, ["-A"], "EDAE", 80),
    ],
)
def test_a_day_begins_and_ends_where_the_table_says(cells, orders, stops, cost):
    result = solved(orders, VAN | cells)
    assert (way(result), result.objective) == (stops, cost)


@pytest.mark.parametrize("search", SEARCHES)
def test_a_drone_that_may_end_anywhere_does_not_take_off_again_after_unloading(search):
    wing = WING | {"end": "anywhere", "launch_time": 3, "recovery_time": 4}
    result = td.solve(day(["A-"], wing, objective="makespan"), iterations=30, search=search)
    assert (way(result), result.objective, len(result.flights)) == ("DAD", 3 + 10 + 4, 1)


def test_a_parcel_that_was_never_loaded_is_named():
    plan = by_hand("BCB", (1, "serve", "o1"))
    assert broken(td.validate(day(["-C"], VAN | {"start": "B", "end": "B"}), plan)) == {"not-loaded"}


def test_a_van_reloads_at_another_depot():
    details = {"kind": ["depot", "customer", "customer", "customer", "depot"], "weight": [0, 1, 1, 1, 0]}
    van = VAN | {"capacity": 2, "reload": 0, "end": "E"}
    assert solved(None, van, **details).objective == 60
    assert solved(None, van | {"capacity": 1}, **details).objective == 100
    assert solved(None, van | {"capacity": 1, "reload_at": "D|E"}, **details).objective == 80


def test_an_order_waits_for_its_next_window_and_for_its_place_to_open():
    orders = [("-B", {"window": "0-15|30-35|60-70"})]
    assert begins(solved(orders), "o1") == 30
    assert begins(solved(orders, earliest=[0, 0, 40, 0, 0]), "o1") == 60


def test_lateness_is_paid_by_the_minute():
    result = solved([("-B", {"latest": 15, "late_cost": 2})])
    assert (result.objective, result.totals["late_cost"]) == (50, 10)
    assert dict(summary(result))["late"] == "o1 by 5"
    assert "Deliver o1 to B (5 late)" in [step.words for step in days_of(result)[0].steps]


def test_skills_hold_for_the_drone_and_for_its_truck():
    orders, cold = [("-E", {"needs": "cold"}), "-A"], {"has": "Cold; lift"}
    assert solved(orders, VAN | cold, QUAD | cold).plan.served_by_drone == ("E",)
    assert "E" not in solved(orders, VAN | cold, QUAD).plan.served_by_drone
    [entry] = solved(orders, VAN, QUAD | cold, allow_unserved=True).plan.unserved
    assert (entry.order, entry.site, entry.reason) == ("o1", "E", "not allowed: no vehicle has all that o1 to E needs")


def test_they_hold_for_the_truck_that_supplies_a_station():
    vehicles = VAN, VAN | {"name": "cool", "distance_cost": 2, "has": "cold"}, WING | {"home": "C", "has": "cold"}
    result = solved([("-E", {"needs": "cold"})], *vehicles, kind=["depot", "place", "place", "station", "place"])
    assert [route.vehicle for route in result.plan.routes] == ["cool", "wing"]


def test_an_order_may_ask_for_a_type_or_a_route():
    vans = VAN | {"count": 3}
    result = solved([("-A", {"vehicle": "van 2"}), ("-B", {"vehicle": "van 3"})], vans)
    assert {event.order: event.route for event in result.timetable if event.order} == {"o1": "van 2", "o2": "van 3"}
    assert "E" not in solved([("-E", {"vehicle": "van"}), "-A"], VAN, QUAD).plan.served_by_drone
    assert "E" in solved([("-E", {"vehicle": "van|quad"}), "-A"], VAN, QUAD).plan.served_by_drone


def test_priority_comes_before_the_number_of_orders():
    orders = [("-E", {"weight": 2, "priority": 1}), "-A", "-B"]
    result = solved(orders, VAN | {"capacity": 2}, allow_unserved=True)
    assert [entry.order for entry in result.plan.unserved] == ["o2", "o3"] and result.totals["unserved"] == 2


@pytest.mark.parametrize(("column", "rule"), [("max_distance", "max-distance"), ("max_driving", "max-driving")])
def test_a_day_has_a_range(column, rule):
    result = solved(["-C", "-E"], VAN | {column: 70}, allow_unserved=True)
    assert way(result) == "DCD" and result.plan.unserved[0].reason.startswith("out of range: a day with o2 to E has 80")
    assert broken(td.validate(day(["-E"], VAN | {column: 70}), by_hand("DED", (1, "serve", "o1")))) == {rule}


@pytest.mark.parametrize(
    ("order", "van", "reason"),
    [
        (("AE", {"max_ride": 20}), {}, "ride: o1 to E is on its way for 30 or more"),
        (("AE", {"pickup_earliest": 50, "latest": 60}), {}, "window: the window of o1 to E closes at 60"),
        (("AE", {"weight": 9}), {"capacity": 5}, "too heavy"),
        (("AE", {"load_pallets": 3}), {"capacity_pallets": 2}, "too large: o1 from A has a load of 3 pallets"),
        ("-E", {"home": "A"}, "not allowed: nobody can take o1 to E: its other end is a depot"),
        (("-B", {"earliest": 95}), {}, "window: the place is shut"),
    ],
)
def test_an_order_that_is_left_out_has_its_reason(order, van, reason):
    result = solved([order], VAN | van, allow_unserved=True, latest=[500, 500, 90, 500, 500])
    assert result.plan.unserved[0].reason.startswith(reason)


def test_the_summary_says_what_the_drones_save_or_that_they_are_needed():
    assert "the drones save 90.0%" in dict(summary(solved(["AB"], VAN, WING)))["truck alone"]
    hurried = solved([("AE", {"max_ride": 20})], VAN, WING)
    assert dict(summary(hurried))["truck alone"].startswith("the day cannot be done without drones")


@pytest.mark.parametrize(
    ("orders", "van", "named"),
    [
        (["AB"], {}, "--orders"),
        (None, {"end": "anywhere"}, "a vehicle's end"),
        (None, {"max_distance": 99}, "max_distance"),
    ],
)
def test_the_exact_search_refuses_by_name(orders, van, named):
    with pytest.raises(td.InputError, match=named):
        td.solve(day(orders, VAN | van), search="exact")


def test_a_rule_sees_a_routes_distance_and_the_type_of_each_leg():
    class Rules:
        @staticmethod
        def td_route_rule(problem, route):
            _vehicle, _home, _customers, _weight, _duration = route
            return 0, 2 * route.distance

        @staticmethod
        def td_rule(problem, plan):
            assert (problem.place[5], problem.partner[5], problem.collects[5]) == (1, 6, True)
            return 0, sum(100 for vehicle in plan.types if vehicle.name == "van")

    assert td.solve(day(["AB"]), penalty=Rules, iterations=5).objective == 40 + 80 + 300


def test_a_rule_in_c_sees_the_tasks(tmp_path):
    (tmp_path / "rule.c").write_text(
        """#include <truckdrone.h>
        TdScore td_service_rule(const TdProblem *p, const TdVehicle *vehicle, int task)
        {
            int is_right = p->collects[task] && p->place[task] == 1 && p->place[p->partner[task]] == 2;
            return (TdScore){.cost = is_right * td_column(p, "toll")[task]};
        }
        TdScore td_route_rule(const TdProblem *p, const TdRoute *r) { return (TdScore){.cost = td_distance(r)}; }
        """
    )
    assert td.solve(day([("AB", {"toll": 7})]), penalty=tmp_path / "rule.c", iterations=5).objective == 40 + 7 + 40


def test_no_drone_is_launched_to_do_the_drivers_work_at_the_door():
    jobs = (1, "launch", 0), (1, "serve", "o2"), (2, "recover", 0)
    plan = by_hand("DBD", *jobs, sorties=[td.Sortie(0, 1, ("B",), 2, orders=("o1",))])
    assert broken(td.validate(day(["-B", "-B"], VAN, QUAD), plan)) == {"sortie"}


@pytest.mark.parametrize("seed", range(3))
def test_no_order_is_carried_past_its_place_for_nothing(seed, tmp_path):
    day = write_example("clinics", 18, seed, tmp_path / "day")[-1]
    result = td.solve(day, margin=0, iterations=15, search="anneal")
    for own in days_of(result):
        leaving = [step for step in own.steps if step.event.action in ("drive", "fly") and step.event.origin == "Lab"]
        assert not any("sample" in step.on_board for step in leaving)


def test_loading_is_the_time_to_stop_for_an_order_that_names_the_depot():
    assert [begins(solved([ends], service=[10, 0, 0, 0, 0]), "o1") for ends in ("-B", "DB")] == [30, 30]
    assert "leave `from` empty" in warned(solved(["DB"], VAN | {"reload": 5}))


@pytest.mark.parametrize(("orders", "vehicles"), [(["AB"], [VAN]), (None, [VAN]), (["AB"], [VAN | {"count": 3}, QUAD])])
def test_a_whole_penalty_that_spells_a_wrong_plan_gets_a_verdict(orders, vehicles):
    result = td.solve(day(orders, *vehicles), penalty=ROOT / "penalties/examples/whole.c", iterations=5)
    assert result.feasible == td.validate(result.problem, result.plan).feasible
