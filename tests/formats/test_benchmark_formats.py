import numpy as np
import pytest

import truckdrone as td
from tests.formats import samples
from tests.helpers import broken, plan, route
from truckdrone.problem import instance_of


def test_poikonen(write):
    problem = td.read(write("any", samples.POIKONEN), round=0.1)
    flown = td.Route("truck", ("depot", "loc2", "depot"), (td.Sortie(0, 0, ("loc1",), 1),))
    assert problem.variant == "fstsp"
    assert td.validate(problem, plan(flown)).objective == pytest.approx(7 + 6)


def test_a_name_used_twice_is_told_apart(write):
    problem = td.read(write("any", samples.POIKONEN.replace("loc2", "loc1")))
    assert problem.sites.ids == ("depot", "loc1", "loc1#2")
    assert "line 7" in td.solve(problem, iterations=1).warnings[0]


def test_agatz(write):
    problem = td.read(write("any", samples.AGATZ))
    assert problem.sites.drone == ("yes", "yes", "no")
    assert {"drone_speed": 2, "endurance": 9.5, "endurance_kind": "flight"}.items() <= problem.options.items()
    assert td.read(write("any", samples.AGATZ), endurance=3).options["endurance"] == 3


def test_murray(write, tmp_path):
    for name, text in samples.MURRAY.items():
        write(name, text)
    problem = td.read(tmp_path)
    assert td.validate(problem, plan(route("0210"))).objective == 6 + 7 + 9
    assert td.validate(problem, plan(route("020", (0, "1", 1)))).objective == 10 + 1 + 6
    assert broken(td.validate(problem, plan(route("010", (0, "2", 1))))) == {"truck-only"}


def test_ha(write):
    problem = td.read(write("any", samples.HA))
    assert td.validate(problem, plan(route("0120"))).objective == pytest.approx((7 + 7 + 6) / 40)
    assert td.validate(problem, plan(route("020", (1, "1", 2)))).objective == pytest.approx(6 / 40 + 0.03 + 10 / 50)
    assert problem.sites.drone[2] == "no"


def test_sacramento(write):
    result = td.validate(write("any", samples.SACRAMENTO), plan(route("020", (0, "1", 1))))
    assert result.objective == pytest.approx(0.127351 * (12 + 1))
    assert result.totals["makespan"] == pytest.approx(1 + 12 + 1 + 1 + 2 + 6 / 35 * 60)


def test_qiu(write):
    problem = td.read(write("any", samples.TEXTS["qiu"]))
    assert problem.sites.kinds == ("depot", "customer", "station")
    assert td.validate(problem, plan(route("010"))).objective == pytest.approx(0.00128 * 1.3 * 10_000)


def test_saleu(write):
    result = td.validate(write("any", samples.TEXTS["saleu"]), plan(route("020", (0, "1", 0, 1))))
    assert (result.feasible, result.objective, result.flights[0].end) == (True, 4, 2.5)


def test_liu(write):
    flown = plan(route("212", vehicle="small-drone"), opened=[("2", "single")])
    assert td.validate(write("any", samples.TEXTS["liu"]), flown).objective == pytest.approx(22.8 + 5 + 0.5 * 12)


def test_prodhon(write):
    driven = plan(route(["d1", "c1", "d1", "c2", "d1"]), opened=[("d1", "depot")])
    assert td.validate(write("any", samples.TEXTS["prodhon"]), driven).objective == 5000 + 2000 + 2 * 142 + 2 * 500


def test_zachos(write):
    path = write("any", samples.TEXTS["zachos"])
    assert td.validate(path, plan(route("313"), route("323", vehicle="drone"))).objective == 40
    assert broken(td.validate(path, plan(route("3123")))) == {"access"}


@pytest.mark.parametrize("text", [samples.VRPLIB, samples.SOLOMON])
def test_demands_windows_and_fleet(write, text):
    problem = td.read(write("any", text), "vrpd")
    sites = problem.sites
    assert sites.points.tolist() == [[0, 0], [3, 4], [6, 0]]
    assert (sites.weight.tolist(), sites.earliest.tolist(), sites.latest.tolist()) == (
        [0, 4, 7],
        [0, 10, 0],
        [100, 20, 50],
    )
    assert sites.service[1] == 2
    assert (problem.options["trucks"], problem.options["capacity"]) == (2, 10)
    assert problem.with_options("fstsp").options["capacity"] == np.inf


@pytest.mark.parametrize(
    ("shape", "weights"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5\n2 4 0 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3\n4 5\n6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("UPPER_COL", "1 2 4 3 5 6"),
    ],
)
def test_tsplib_matrices(write, shape, weights):
    text = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {shape}\nEDGE_WEIGHT_SECTION\n{weights}\n"
    table = instance_of(td.read(write("any", text), "fstsp")).road.table()
    assert table.tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


def test_returns_and_service_times_by_site(write):
    sites = td.read(write("any", samples.WITH_RETURNS)).sites
    assert (np.nan_to_num(sites.extra["pickup"]).tolist(), sites.service.tolist()) == ([0, 4, 0], [0, 2, 3])


@pytest.mark.parametrize("name", samples.TEXTS)
@pytest.mark.parametrize(("line_end", "encoding"), [("\r\n", "utf-8-sig"), ("\r", "utf-8"), ("\n", "utf-16")])
def test_line_ends_and_byte_order_marks_do_not_matter(write, name, line_end, encoding):
    plain = td.read(write("plain", samples.TEXTS[name]))
    saved = td.read(write("saved", samples.TEXTS[name].replace("\n", line_end).encode(encoding)))
    assert (saved.sites.ids, saved.options) == (plain.sites.ids, plain.options)
    assert (instance_of(saved).air.table() == instance_of(plain).air.table()).all()


@pytest.mark.parametrize("name", samples.TEXTS)
def test_no_cut_or_garbled_file_gives_a_traceback(write, name):
    text, refused = samples.TEXTS[name], 0
    for place in (places := range(0, len(text), 1 + len(text) // 100)):
        for damaged in (
            text[:place],
            text[:place] + "x" + text[place + 1 :],
            text[:place] + "-" + text[place:],
        ):
            try:
                td.read(write("damaged", damaged))
            except td.InputError:
                refused += 1
    assert refused > len(places) / 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (samples.POIKONEN.replace("3.0 4.0", "3.0 four"), "line 6: y should be a number, not 'four'"),
        (samples.POIKONEN.replace("\n3\n", "\n4\n"), "the file ends after 3 of its 4 nodes"),
        (samples.POIKONEN.replace("\n3\n", "\n2\n"), "line 7: there is more after the 2 nodes"),
        (
            samples.VRPLIB.replace("DIMENSION : 3", "DIMENSION : 1000000000"),
            "line 4: DIMENSION is 1000000000",
        ),
        ("", "the file is empty"),
        ("Dear Sir", "this is no format"),
    ],
)
def test_faults_are_named_with_file_and_place(write, text, message):
    with pytest.raises(td.InputError, match=f"bad.txt: {message}"):
        td.read(write("bad.txt", text))
