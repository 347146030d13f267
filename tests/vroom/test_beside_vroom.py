"""Our answers against those of the real program, which pyvroom has."""

import json

import pytest

from tests.helpers import ROOT
from tests.vroom.days import REAL, Day, ask, run, served, with_any_steps, with_routes

CASES = ROOT.parent / "shared" / "benchmarks" / "vroom"


def outcome(answer):
    unassigned = sorted((task["type"], task["id"]) for task in answer.get("unassigned", ()))
    return answer["code"], answer.get("summary", {}).get("cost"), unassigned


def in_any_order(routes):
    """As JSON has them, with each list of violations sorted."""

    def sorting(entry):
        return entry | {key: sorted(entry[key], key=lambda own: own["cause"]) for key in entry.keys() & {"violations"}}

    return json.loads(json.dumps(routes), object_hook=sorting)


@pytest.mark.parametrize("stored", sorted(CASES.glob("*.answer.json")), ids=lambda path: path.name)
def test_a_case_has_its_stored_answer(stored):
    given = stored.with_name(stored.name.replace(".answer", "")).read_text()
    assert outcome(ask(given, *["-c"] * stored.name.startswith("plan"))[0]) == outcome(json.loads(stored.read_text()))


@pytest.mark.parametrize("seed", range(3))
def test_vroom_finds_our_routes_sound_and_gives_them_the_same_times_and_costs(seed):
    ours = ask(given := Day(seed, 40).request, iterations=10)[0]
    theirs = run(REAL, with_routes(given, ours), "-c")
    assert not theirs["summary"]["violations"] and in_any_order(ours["routes"]) == theirs["routes"]


@pytest.mark.parametrize("seed", range(3))
def test_any_steps_break_what_vroom_says_they_break(seed):
    given = with_any_steps(Day(seed, 12).request, seed)
    theirs = run(REAL, given, "-c")
    assert theirs["summary"]["violations"] and in_any_order(ask(given, "-c")[0]["routes"]) == in_any_order(
        theirs["routes"]
    )


def test_a_crowded_day_is_served_at_least_as_well():
    given = Day(3, 45).request
    given["vehicles"] = [given["vehicles"][0] | {"max_travel_time": 9000}]
    ours, theirs = ask(given, iterations=150)[0], run(REAL, given, "-t", 1, "-x", 2)
    assert theirs["unassigned"] and served(ours) >= served(theirs)
