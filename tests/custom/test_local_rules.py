"""Rules on legs, services, sorties and routes, as a user meets them."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import truckdrone as td
from tests.custom import assorted
from tests.helpers import INSTANCES, ROOT, broken, needs_lkh, plan, route, scattered
from tests.tandem.oracle import _routes
from truckdrone.custom.rules import Hook
from truckdrone.native.library import library
from truckdrone.variants import VARIANTS

EXAMPLES = ROOT / "penalties" / "examples"
IN_C = Path(assorted.__file__).with_suffix(".c")


def rules(**functions):
    return SimpleNamespace(**{f"td_{name}": function for name, function in functions.items()})


@pytest.mark.parametrize("variant", sorted(VARIANTS.keys() - {"tspmd", "pdstsp", "lrp"}))  # each has a wider kin
def test_the_same_rules_in_c_and_in_python_agree_in_every_kind_of_variant(variant):
    result = td.solve(INSTANCES / f"{variant}.toml", penalty=IN_C, check=assorted, iterations=3)
    assert result.totals["added_cost"] > 0
    assert (result.feasible, result.warnings) == (True, ())  # a difference between the two would be one
    assert result.checked == {"base rules": True, "added rule": True}


@pytest.mark.parametrize("seed", range(2))
def test_the_search_finds_the_best_plan_under_all_of_them(seed):
    problem = scattered(4, seed, job_order="fixed")
    results = (td.validate(problem, plan(candidate), check=assorted) for candidate in _routes(problem, "1234"))
    best = min(result.objective for result in results if result.feasible)
    assert td.solve(problem, penalty=assorted, iterations=30).objective == pytest.approx(best)


def test_each_is_shown_what_happens():
    problem = td.Problem.from_arrays(
        [(0, 0), (10, 0), (0, 24)], weight=[0, 1, 2], service=[0, 3, 0], launch_time=1, recovery_time=2, drone_speed=2
    )
    seen = []

    def note(problem, *arguments):
        seen.append(arguments)
        return 0, 1

    every = rules(leg_rule=note, service_rule=note, sortie_rule=note, timed_sortie_rule=note, route_rule=note)
    result = td.validate(problem, plan(route("010", (0, "2", 1))), check=every)
    truck, drone = ("truck", False), ("drone", True)
    sortie = (drone, 0, 1, [2], 25, 27, 28)
    legs = [(truck, 0, 1), (truck, 1, 0), (drone, 0, 2), (drone, 2, 1)]
    assert seen == [*legs, (truck, 1), (drone, 2), (sortie,), (sortie, 0), ((truck, 0, [2, 1], 3, 41),)]
    assert result.objective == 41 + len(seen)


@pytest.mark.parametrize("drones", [1, 2])
def test_a_rule_that_restates_the_endurance_gives_a_plan_that_keeps_it(drones):
    problem = scattered(30, drones=drones)
    result = td.solve(problem, penalty=EXAMPLES / "scaffold.c", params={"price": 0, "longest": 25}, iterations=300)
    builtin = td.solve(problem, endurance=25, iterations=300)
    assert td.validate(problem, result, endurance=25).feasible
    assert result.objective == pytest.approx(builtin.objective, rel=0.03)


@pytest.mark.parametrize("folder", [EXAMPLES, ROOT / "tests/released/v1/penalties"], ids=["local", "whole plan"])
@pytest.mark.parametrize("options", [{}, {"drones": 3}, {"variant": "vrpd", "weight": 1, "capacity": 15}])
def test_where_nothing_may_fly_the_plan_is_as_good_as_that_of_the_truck_alone(folder, options):
    problem = scattered(30, **options)
    result = td.solve(problem, penalty=folder / "no_fly.c", params={"x": 0, "y": 0, "radius": 1000}, iterations=200)
    assert result.feasible
    assert result.objective <= td.solve(problem, drones=0, iterations=200).objective * 1.005


def test_no_drone_is_out_in_the_quiet_hours():
    problem, hours = scattered(15), {"from": 60, "until": 160}
    out = [
        (f.start, f.end)
        for f in td.solve(problem, penalty=EXAMPLES / "quiet_hours.c", params=hours, iterations=50).flights
    ]
    assert min(out)[1] <= 60 + 1e-6 < 160 - 1e-6 <= max(out)[0]
    assert all(end <= 60 + 1e-6 or start >= 160 - 1e-6 for start, end in out)


def test_a_truck_pays_the_toll_once_and_crawls_inside():
    points = [(0, 0), (10, 0), (13, 0), (30, 0)]
    params = {"x": 11, "y": 0, "radius": 5, "toll": 100, "slower": 2}
    result = td.solve(
        td.Problem.from_arrays(points, drones=0), penalty=EXAMPLES / "toll_zone.c", params=params, iterations=5
    )
    assert (result.objective, result.totals["makespan"]) == (163, 63)
    assert td.validate(result.problem, result).objective == 60, "the times hold only where the rule is named"


def test_the_times_of_legs_hold_for_the_other_rules():
    problem = td.Problem.from_arrays([(0, 0), (10, 0)], latest=[np.inf, 6], drones=0)
    with pytest.raises(td.UnsolvableError):
        td.solve(problem, iterations=1)
    assert td.solve(problem, penalty=rules(leg_time=lambda *given: given[-1] / 2), iterations=1).objective == 10
    closed = rules(leg_time=lambda problem, vehicle, origin, site, usual: np.inf if site == 0 else 1)
    assert broken(td.validate(problem, plan(route("010")), check=closed)) == {"missing-road"}


def test_a_check_has_the_last_word_on_times_too():
    doubled, tripled = (rules(leg_time=lambda *given, factor=factor: factor * given[-1]) for factor in (2, 3))
    problem, there_and_back = td.Problem.from_arrays([(0, 0), (10, 0)]), plan(route("010"))
    result = td.validate(problem, there_and_back, penalty=doubled, check=tripled)
    assert result.objective == 60
    assert "disagree on the times" in result.warnings[-1]
    assert "unchecked" in td.validate(problem, there_and_back, penalty=doubled, check=lambda plan: (0, 0)).warnings[-1]


@needs_lkh
@pytest.mark.parametrize("variant", ["fstsp", "tspmd", "mixed-fleet"])
def test_they_hold_through_the_three_stages_by_hand(variant, tmp_path):
    problem = td.read(INSTANCES / f"{variant}.toml")
    files = td.generate(problem, tmp_path, penalty=IN_C, iterations=20)
    with pytest.raises(td.InputError, match="other functions"):
        td.run(files.par, penalty=EXAMPLES / "no_fly.c")
    result = td.validate(problem, outtour := td.run(files.par, penalty=IN_C), penalty=IN_C, check=assorted)
    scale = float(files.drone.read_text().partition("penalty_scale:")[2].split()[0])
    claimed = int(outtour.read_text().partition("Cost = ")[2].partition("_")[0]) / scale
    assert (result.feasible, result.objective) == (True, pytest.approx(claimed))


def test_a_misspelt_name_is_named(write):
    source = (EXAMPLES / "toll_zone.c").read_text().replace("td_leg_time", "td_leg_times")
    result = td.validate(
        scattered(1), plan(route("010")), penalty=write("typo.c", source), params=dict.fromkeys(["x", "y", "radius"], 1)
    )
    assert "td_leg_times is no rule" in result.warnings[-1]
    typo = rules(leg_rule=assorted.td_leg_rule, route_rules=assorted.td_route_rule)
    assert "td_route_rules is no rule" in td.validate(scattered(1), plan(route("010")), check=typo).warnings[-1]


@pytest.mark.parametrize("definition", ["rule(plan)", "check(plan)", "td_rule(problem, plan)"])
@pytest.mark.parametrize("role", ["penalty", "check"])
def test_a_rule_on_the_whole_plan_holds_under_each_of_its_names(write, role, definition):
    file = write("both.py", f"def td_leg_rule(*_): return 0, 0\ndef {definition}: return len(plan.legs), 0\n")
    [violation] = td.validate(scattered(1), plan(route("010")), **{role: file}).violations
    assert violation.message.endswith("both.py is broken, by 2")


def test_a_penalty_that_is_passed_over_is_named(cli):
    first, last = EXAMPLES / "no_fly.c", EXAMPLES / "scaffold.c"
    done = cli("solve", INSTANCES / "fstsp.toml", "--penalty", first, "--penalty", last, "--iterations", 1)
    assert "only the last --penalty is used" in done.stderr


def test_a_customer_whom_a_rule_bans_is_left_out_and_the_rule_named():
    not_3 = rules(service_rule=lambda problem, vehicle, customer: (customer == 3, 0))
    result = td.solve(scattered(6, allow_unserved=True), penalty=not_3, iterations=10)
    assert (result.feasible, [entry.site for entry in result.plan.unserved]) == (True, ["3"])
    assert "may be the cause" in result.warnings[-1]


@pytest.mark.parametrize(
    ("faulty", "message"),
    [
        (rules(leg_rule=lambda *_: (0, -1)), "may lower the objective"),
        (rules(service_rule=lambda *_: 1), "two numbers"),
        (rules(leg_time=lambda *_: -1), "a time of 0 or more"),
        (rules(route_rule=lambda route: (0, 0)), "raised TypeError"),
    ],
)
def test_a_wrong_answer_is_an_error(faulty, message):
    with pytest.raises(td.SolverError, match=message):
        td.solve(scattered(4), penalty=faulty, iterations=10**9)


def test_python_and_c_number_the_hooks_alike():
    lib, other_names = library()[1], {"NEVER_LOWERS": "NEVER_LOWERS", "WHOLE": "WHOLE_PENALTY"}
    assert [getattr(lib, other_names.get(hook.name, f"{hook.name}_HOOK")) for hook in Hook] == list(Hook)


def test_workers_share_the_times_that_a_python_rule_gives():
    def calls(workers):
        asked = []
        counting = rules(leg_time=lambda *given: asked.append(given) or given[-1])
        td.solve(scattered(5, drones=0), penalty=counting, iterations=1, workers=workers)
        return len(asked)

    assert calls(3) == calls(1) > 0


@needs_lkh
def test_lkh_alone_says_that_it_cannot_rank_plans_under_zero(write):
    bonus = "TdScore td_rule(const TdProblem *p, const TdPlan *plan) { return (TdScore){0, -1e4}; }"
    source = write("bonus.c", f"#include <truckdrone.h>\n{bonus}\n")
    result = td.solve(scattered(5), penalty=source, search="lkh", iterations=5)
    assert "all plans under 0 are alike" in result.warnings[-1]
