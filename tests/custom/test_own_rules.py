"""Rules and penalties that a user writes."""

import json
import os
import time
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest

import truckdrone as td
from tests.helpers import CASES, INSTANCES, ROOT, SEARCHES, broken, needs_lkh, plan, route, scattered
from tests.tandem.oracle import _routes
from truckdrone.custom import code
from truckdrone.custom.compiler import compile_penalty
from truckdrone.solving.course import Search
from truckdrone.variants import VARIANTS

EXAMPLES = ROOT / "penalties" / "examples"
RULE = "#include <stdlib.h>\n#include <truckdrone.h>\n"
RULE += "TdScore td_rule(const TdProblem *problem, const TdPlan *plan) {{ {} }}\n"
CIRCLE = {"x": 50, "y": 50, "radius": 18}


def waiting_time(plan):
    return 0, sum(plan.served) - plan.objective


def lateness(plan):
    return 0, plan.params["price"] * np.nansum(np.maximum(plan.served - plan.sites.extra["due"], 0))


def no_fly(plan):
    """By many points along each flight, unlike the C."""
    ends = np.array([plan.sites.points[[leg.origin, leg.site]] for leg in plan.legs if leg.flies]).reshape(-1, 2, 1, 2)
    points = ends[:, 0] + np.linspace(0, 1, 400)[:, None] * (ends[:, 1] - ends[:, 0])
    return int((np.linalg.norm(points - [plan.params["x"], plan.params["y"]], axis=2) < plan.params["radius"]).any()), 0


@pytest.mark.parametrize(("check", "params"), [(waiting_time, {}), (lateness, {"price": 3}), (no_fly, CIRCLE)])
@pytest.mark.parametrize("seed", range(2))
def test_each_example_equals_an_exhaustive_solver(seed, check, params):
    problem = scattered(4, seed, columns={"due": [np.nan, 40, np.nan, 30, 60]}, job_order="fixed")
    results = (
        td.validate(problem, plan(candidate), check=check, params=params) for candidate in _routes(problem, "1234")
    )
    found = td.solve(problem, penalty=EXAMPLES / f"{check.__name__}.c", params=params, iterations=300)
    assert found.feasible
    assert found.objective == pytest.approx(min(result.objective for result in results if result.feasible))


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.c")), ids=lambda path: path.stem)
def test_each_example_is_short_and_on_offer(cli, path):
    assert cli("new-penalty", "mine", "--like", path.stem).exit_code == 0
    assert len(Path("mine.c").read_text().splitlines()) < 60


@pytest.mark.parametrize(("check", "params"), [(waiting_time, {}), (lateness, {"price": 3}), (no_fly, CIRCLE)])
def test_files_for_version_1_of_the_header_work_as_they_are(check, params):
    problem = scattered(5, columns={"due": [np.nan, 40, np.nan, 30, 60, 50]})
    old, new = (
        td.solve(problem, penalty=folder / f"{check.__name__}.c", check=check, params=params, iterations=100)
        for folder in (ROOT / "tests/released/v1/penalties", EXAMPLES)
    )
    assert (old.feasible, old.warnings) == (True, ())
    assert old.objective == pytest.approx(new.objective)


def test_a_rule_that_never_lowers_the_cost_is_shown_fewer_plans():
    def shown(never_lowers):
        objectives = []

        def rule(plan):
            objectives.append(plan.objective)
            return 0, 0

        rule.td_never_lowers = never_lowers
        assert td.solve(scattered(12), penalty=rule, iterations=10).objective == pytest.approx(min(objectives))
        return len(objectives)

    assert shown(True) < shown(False) / 2


def test_compiling_does_not_eat_the_default_budget(monkeypatch):
    compile_penalty, budgets = code.compile_penalty, []
    monkeypatch.setattr(code, "compile_penalty", lambda path: time.sleep(0.4) or compile_penalty(path))
    do = Search.do
    monkeypatch.setattr(
        Search,
        "do",
        lambda self, budget, start: (
            budgets.append(budget.deadline) or do(self, replace(budget, deadline=None, iterations=100), start)
        ),
    )
    began = time.monotonic()
    result = td.solve(ROOT / "tests/cases/seven.csv", penalty=EXAMPLES / "waiting_time.c", workers=1)
    assert budgets[0] > began + 0.4 + 0.29
    assert result.objective == pytest.approx(210.204, abs=5e-4)


@pytest.mark.parametrize("search", SEARCHES)
def test_the_no_fly_plan_avoids_a_circle_that_the_plain_plan_crosses(search):
    problem = scattered(20)
    [first, *_] = td.solve(problem, iterations=50).plan.served_by_drone
    circle = dict(zip("xy", problem.sites.points[int(first)], strict=True), radius=8)
    assert broken(td.solve(problem, iterations=50, check=no_fly, params=circle)) == {"added-rule"}
    result = td.solve(problem, penalty=EXAMPLES / "no_fly.c", check=no_fly, params=circle, iterations=50, search=search)
    assert result.feasible
    assert result.plan.served_by_drone
    assert result.checked == {"base rules": True, "added rule": True}


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_search_shows_a_rule_the_times_that_the_checker_finds(variant):
    shown = []

    def remembering(plan):
        flights = sum(leg.arrives - leg.departs for leg in plan.legs if leg.flies)
        shown.append((*plan.served, *plan.by_drone, flights, plan.objective, len({leg.vehicle for leg in plan.legs})))
        return 0, 0.01 * sum(plan.served)

    problem = td.read(INSTANCES / f"{variant}.toml")
    result = td.solve(problem, penalty=remembering, iterations=3)
    searched, _ = np.array(shown[:-1], dtype=float), shown.clear()
    td.validate(problem, result, penalty=remembering)
    assert np.isclose(searched, np.array(shown[0], dtype=float)).all(axis=1).sum() > 1


def test_the_result_says_what_was_not_checked_independently(cli):
    assert cli("new-penalty", "mine").exit_code == 0
    assert cli("new-penalty", "mine").exit_code == 2
    done = cli(
        "solve",
        INSTANCES / "fstsp.toml",
        "--penalty",
        "mine.c",
        "--param",
        "prise=2",
        "--iterations",
        3,
        "-o",
        "p.json",
    )
    assert done.exit_code == 0
    assert "the added rule and its cost were not" in done.stdout
    assert 'does not mention the parameter "prise"' in done.stderr
    assert json.loads(Path("p.json").read_text())["checked_independently"] == {"base rules": True, "added rule": False}
    assert "not checked here" in cli("validate", INSTANCES / "fstsp.toml", "p.json").stderr


def test_a_check_that_disagrees_has_the_last_word():
    result = td.solve(scattered(5), penalty=EXAMPLES / "waiting_time.c", check=lambda plan: (1, 0), iterations=3)
    assert broken(result) == {"added-rule"}
    assert "disagree" in result.warnings[-1]


@pytest.mark.parametrize("search", SEARCHES)
def test_a_whole_penalty(search):
    problem = scattered(4)
    alternating = (plan(route(f"0{b}{d}0", (0, a, 1), (1, c, 2))) for a, b, c, d in permutations("1234"))
    result = td.solve(problem, penalty=EXAMPLES / "whole.c", iterations=20, search=search)
    assert result.feasible
    assert result.objective == pytest.approx(min(td.validate(problem, each).objective for each in alternating))


ONE_AFTER_ANOTHER = """#include <truckdrone.h>
TdScore td_penalty(const TdProblem *problem, const int *tour, int size)
{
    double length = 0;
    for (int i = 1; i < size; i++)
        length += td_truck_time(problem, tour[i - 1], tour[i]);
    return (TdScore){0, length};
}
void td_spell(const TdProblem *problem, const int *tour, int size, TdWriter *plan)
{
    ROUTE;
    td_stop(plan, tour[0]);
    for (int i = 1; i < size; i++)
        if (problem->kind[tour[i]] == TD_CUSTOMER)
            td_stop(plan, tour[i]);
    td_stop(plan, tour[0]);
}
"""


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_whole_penalty_works_in_every_variant(write, variant):
    penalty = write("whole.c", ONE_AFTER_ANOTHER.replace("ROUTE", "td_route(plan)"))
    result = td.solve(INSTANCES / f"{variant}.toml", penalty=penalty, iterations=3)
    [only] = result.plan.routes
    assert sorted(only.stops[1:-1]) == sorted(
        result.problem.sites.ids[c] for c in result.problem.sites.of_kind("customer")
    )
    assert not broken(result) & {"unserved", "vehicle", "depot", "opened", "fleet"}


def test_a_whole_penalty_may_name_its_vehicles(write):
    problem = scattered(
        5, vehicles=[td.Vehicle("van", "truck", "0", count=1), td.Vehicle("ä bike", "truck", "0", count=1)]
    )
    penalty = write("whole.c", ONE_AFTER_ANOTHER.replace("ROUTE", 'td_route_by(plan, "ä bike")'))
    result = td.solve(problem, penalty=penalty, iterations=3)
    assert (result.feasible, [route.vehicle for route in result.plan.routes]) == (True, ["ä bike"])
    with pytest.raises(td.SolverError, match='"tram", and there is none'):
        td.solve(
            problem,
            penalty=write("bad.c", ONE_AFTER_ANOTHER.replace("ROUTE", 'td_route_by(plan, "tram")')),
            iterations=1,
        )


def test_a_whole_penalty_cannot_talk_its_way_past_the_base_rules():
    assert broken(td.solve(scattered(6, endurance=1), penalty=EXAMPLES / "whole.c", iterations=3)) == {"endurance"}


@needs_lkh
def test_the_stages_one_by_one_need_the_penalty_named_each_time(tmp_path):
    problem, penalty = scattered(10), EXAMPLES / "whole.c"
    files = td.generate(problem, tmp_path, penalty=penalty, iterations=20)
    assert "whole" not in files.drone.read_text() + files.par.read_text()
    with pytest.raises(td.InputError, match="name it again"):
        td.run(files.par)
    assert len(td.validate(problem, td.run(files.par, penalty=penalty), penalty=penalty).plan.served_by_drone) == 5


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("*(volatile int *)0 = 1; return (TdScore){0};", "crashed .Segmentation"),
        ("for (volatile int i = 0;; i = 0); return (TdScore){0};", "endless loop"),
        ('return (TdScore){0, td_param(problem, "fee", NAN)};', "needs --param fee"),
        ("exit(3);", "status 3"),
        ("return (TdScore){0, NAN};", "must be numbers"),
        ('return (TdScore){0, td_column(problem, "tip")[0]};', 'column "tip"'),
    ],
)
def test_faulty_code_ends_in_an_error_and_we_live(write, body, message, search):
    with pytest.raises(td.SolverError, match=f"bad.c failed: .*{message}"):
        td.solve(scattered(10), penalty=write("bad.c", RULE.format(body)), time_limit=3, search=search, workers=1)


def test_the_compilers_own_words_are_shown(write):
    with pytest.raises(td.InputError, match=r"(?s)bad.c:3:.*error.*oops"):
        td.solve(scattered(3), penalty=write("bad.c", RULE.format("return oops;")))
    with pytest.raises(td.InputError, match="must define either"):
        td.solve(scattered(3), penalty=write("none.c", "#include <truckdrone.h>\n"), iterations=1)


def test_a_failing_python_rule_is_named():
    with pytest.raises(td.SolverError, match=r"line \d+: <lambda> raised ZeroDivisionError"):
        td.solve(scattered(5), penalty=lambda plan: 1 / 0, iterations=10**9)


def test_a_library_that_cannot_be_loaded_names_what_it_lacks():
    with pytest.raises(td.InputError, match=r"undef\.c cannot be used: .*toll"):
        td.solve(CASES / "load-error/stops.csv", penalty=CASES / "load-error/undef.c", iterations=1)


def test_an_emptied_library_is_compiled_again(write):
    source = write("a.c", RULE.format("return (TdScore){0, 41};"))
    compile_penalty(source)[0].write_bytes(b"")
    assert td.validate(scattered(1), plan(route("010")), penalty=source).totals["added_cost"] == 41


def test_the_cache_goes_by_content(write):
    cache = Path(os.environ["XDG_CACHE_HOME"], "truckdrone", "penalties")

    def cost(name, price):
        write("price.h", f"#define PRICE {price}\n")
        source = write(name, '#include "price.h"\n' + RULE.format("return (TdScore){0, PRICE};"))
        return td.validate(scattered(1), plan(route("010")), penalty=source).totals["added_cost"], sorted(
            cache.iterdir()
        )

    first, same, changed = cost("a.c", 7), cost("b.c", 7), cost("a.c", 8)
    assert first == same
    assert (first[0], changed[0]) == (7, 8)


def test_no_file_can_have_code_loaded(cli, write):
    write("trap.py", "open('sprung', 'w')\ndef rule(plan): return 0, 0\ncheck = rule\n")
    sites = write("sites.csv", "id,x,y\n0,0,0\n1,1,1\n")
    stored = {"routes": [{"stops": ["0", "1", "0"]}], "options": {"penalty": "trap.py", "check": "trap.py"}}
    assert cli("validate", sites, write("plan.json", json.dumps(stored))).exit_code == 0
    assert cli("solve", write("problem.toml", 'sites = "sites.csv"\npenalty = "trap.py"\n')).exit_code == 2
    assert cli("bench", write("manifest.csv", "file,options\nsites.csv,--penalty trap.py\n")).exit_code == 2
    assert cli("sweep", sites, "--vary", "penalty=trap.py").exit_code == 2
    assert not Path("sprung").exists()
    assert cli("solve", sites, "--penalty", "trap.py", "--iterations", 1).exit_code == 0
    assert Path("sprung").exists()
