import pytest
from matplotlib.figure import Figure

import truckdrone as td
from tests.helpers import plan, route, scattered


def test_trucks_are_solid_and_sorties_dashed():
    problem = scattered(3)
    ax = td.plot(td.validate(problem, plan(route("0120", (0, "3", 2)))), ax=Figure().add_subplot())
    lines = {line.get_label(): line for line in ax.get_lines()}
    assert lines["truck"].get_linestyle() == "-"
    assert lines["drone sortie"].get_linestyle() == "--"
    assert (lines["drone sortie"].get_xydata() == problem.sites.points[[0, 3, 2]]).all()
    assert {"truck", "drone sortie", "depot"} <= {text.get_text() for text in ax.get_legend().get_texts()}


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"PNG"), ("svg", b"<svg"), ("pdf", b"%PDF")])
def test_pictures_are_saved_whatever_the_names(tmp_path, suffix, mark):
    problem = scattered(2, ids=["$\\oops$", "東京", "<b>"], name="$\\nope$")
    td.plot(td.solve(problem, iterations=1), tmp_path / f"plan.{suffix}")
    assert mark in (tmp_path / f"plan.{suffix}").read_bytes()[:400]


def test_sites_without_coordinates_are_laid_out_from_their_distances():
    problem = td.Problem.from_arrays(truck_matrix=[[0, 3, 4], [3, 0, 5], [4, 5, 0]])
    ax = td.plot(td.validate(problem, plan(route("0120"))), ax=Figure().add_subplot())
    points = ax.get_lines()[0].get_xydata()
    assert ((points[1:] - points[:-1]) ** 2).sum(axis=1) == pytest.approx([9, 25, 16])
    assert "no coordinates" in ax.get_xlabel()


def test_an_infeasible_plan_says_so():
    ax = td.plot(td.validate(scattered(3), plan(route("010"))), ax=Figure().add_subplot())
    assert "INFEASIBLE" in ax.get_title()
