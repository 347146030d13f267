"""A large road matrix is parsed by numpy and lent to the searches. Neither may change a figure."""

import numpy as np
import pytest

import truckdrone as td
from tests.helpers import SEARCHES
from truckdrone.formats.tables.tabular import MOST_COLUMNS
from truckdrone.native.drone_file import MOST_SPELT_SITES, drone_text, handover
from truckdrone.native.fleet import encode_bare
from truckdrone.problem import instance_of, scenario_of


def day(write, size):
    """The site table, and the minutes between its sites, of which a few are missing."""
    rng = np.random.default_rng(size)
    points = rng.uniform(0, 0.2, (size, 2))
    minutes = np.round(150 * np.linalg.norm(points[:, None] - points, axis=2) + rng.uniform(1, 2, (size, size)), 2)
    minutes[rng.random((size, size)) < 0.01] = np.inf
    np.fill_diagonal(minutes, 0)
    rows = "".join(f"s{site},{48 + north},{11 + east}\n" for site, (north, east) in enumerate(points))
    return write("sites.csv", "id,lat,lon\n" + rows), minutes


def cell(value, mark):
    return f"{value:g}".replace(".", mark) if np.isfinite(value) else ""


def square(minutes, delimiter=",", mark="."):
    rows = [["minutes", *(f"s{site}" for site in range(len(minutes)))]]
    rows += [[f"s{site}", *(cell(value, mark) for value in row)] for site, row in enumerate(minutes.tolist())]
    return "".join(delimiter.join(row) + "\n" for row in rows)


def pairs(minutes, delimiter=",", mark="."):
    rows = [["from", "to", "time_min"]]
    rows += [[f"s{origin}", f"s{end}", cell(value, mark)] for (origin, end), value in np.ndenumerate(minutes)]
    return "".join(delimiter.join(row) + "\n" for row in rows)


LARGE = [(square, MOST_COLUMNS + 1), (pairs, 130)]


@pytest.mark.parametrize(("form", "size"), LARGE)
@pytest.mark.parametrize(("delimiter", "mark"), [(",", "."), (";", ",")])
def test_every_leg_is_read_as_it_was_written(write, form, size, delimiter, mark):
    sites, minutes = day(write, size)
    problem = td.read(sites, roads=write("roads.csv", form(minutes, delimiter, mark)))
    assert np.array_equal(instance_of(problem).road_times.table(), minutes)


@pytest.mark.parametrize(("form", "size"), LARGE)
def test_a_fault_far_down_is_named_by_its_line(write, form, size):
    sites, minutes = day(write, size)
    minutes[-1, 0] = 7777
    text = form(minutes).replace("7777", "n.a.b")
    with pytest.raises(td.InputError, match=f"line {text[: text.index('n.a.b')].count(chr(10)) + 1}, cell"):
        td.read(sites, roads=write("roads.csv", text))


@pytest.fixture
def lending(write):
    sites, minutes = day(write, MOST_SPELT_SITES + 1)
    return td.read(sites, roads=write("roads.csv", square(minutes)), drones=0)


def test_a_search_is_lent_the_matrix_and_a_file_holds_it(lending):
    encoding = encode_bare(scenario_of(lending))
    first, second = handover(lending, encoding), handover(lending, encoding)
    assert first.matrices and first.matrices[0] is second.matrices[0]
    assert 20 * len(first.text) < len(drone_text(lending, encoding))


@pytest.mark.parametrize("search", SEARCHES)
def test_a_lent_matrix_gives_the_plan_that_its_text_gives(lending, search, monkeypatch):
    lent = td.solve(lending, iterations=5, search=search)
    monkeypatch.setattr("truckdrone.native.drone_file.MOST_SPELT_SITES", 10**6)
    assert lent.feasible and lent.plan == td.solve(lending, iterations=5, search=search).plan
