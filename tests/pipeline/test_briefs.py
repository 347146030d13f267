"""How many trucks each entrant of a fleet's race is told to use."""

from types import SimpleNamespace

import pytest

from truckdrone.solving.briefs import Brief, next_brief
from truckdrone.solving.candidate import Rank


def trial(told, trucks, cost, strain=0, favours_carriers=True):
    found = SimpleNamespace(plan=SimpleNamespace(routes=[None] * trucks), rank=Rank(strain > 0, 0, cost), strain=strain)
    return Brief(told, favours_carriers), found


def after(*trials, running=()):
    return next_brief([*(brief for brief, _ in trials), *running], [found for _, found in trials])


def test_the_first_entrants_choose_for_themselves_and_differ():
    first = after()
    second = after(running=[first])
    assert (first.trucks, second.trucks) == (None, None)
    assert first.caution > second.caution and first.favours_carriers != second.favours_carriers


@pytest.mark.parametrize(
    ("trials", "trucks"),
    [
        pytest.param([trial(None, 5, 1400)], 4, id="one fewer"),
        pytest.param([trial(None, 5, 1400), trial(4, 4, 1320)], 3, id="and again"),
        pytest.param([trial(None, 24, 9000)], 22, id="more in a large fleet"),
        pytest.param([trial(None, 1, 300)], 1, id="never none"),
        pytest.param([trial(None, 5, 1400), trial(4, 5, 1390)], 5, id="not what was hopeless"),
        pytest.param([trial(None, 5, 1400), trial(4, 4, 1350, strain=120)], 5, id="nor what was far too late"),
        pytest.param(
            [trial(None, 5, 1400), trial(5, 5, 1400), trial(4, 4, 1340, strain=30)], 4, id="a near miss again"
        ),
        pytest.param([trial(None, 5, 1400, strain=9), trial(4, 5, 1410, strain=9)], 6, id="one more if all are late"),
    ],
)
def test_the_number_of_trucks_follows_from_the_earlier_entrants(trials, trucks):
    assert after(*trials).trucks == trucks


def test_two_workers_do_not_both_try_one_fewer():
    assert after(trial(None, 5, 1400), running=[Brief(4, True)]).trucks == 5


def test_both_prices_of_carriers_are_tried_and_then_the_better():
    trials = [trial(None, 3, 800), trial(2, 3, 810)]
    assert not after(*trials).favours_carriers
    assert after(*trials, trial(3, 3, 830, favours_carriers=False)).favours_carriers
    assert not after(*trials, trial(3, 3, 790, favours_carriers=False)).favours_carriers
