import json
from itertools import cycle
from pathlib import Path

import pytest

import truckdrone as td
from tests.helpers import INSTANCES
from truckdrone.variants import VARIANTS

SITES = "id,lat,lon\na,48,11\nb,48.01,11\nc,48,11.02\n"


def test_flags_override_the_file(write):
    write("data/stops.csv", SITES)
    path = write(
        "study.toml", 'sites = "data/stops.csv"\ndrones = 3\nseed = 7\niterations = 2\n[rules]\nendurance = "0.5h"\n'
    )
    result = td.solve(path, drones=2)
    assert (result.problem.variant, result.run.seed) == ("tspmd", 7)
    assert {"drones": 2, "endurance": 30}.items() <= result.problem.options.items()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('sites = "stops.csv"\nendurence = 5', "endurence is no option; did you mean endurance"),
        ('{"sites": "stops.csv", "drones": "many"}', "--drones cannot be 'many'"),
        ('sites = "stops.csv"\nversion = 4', "format version 4"),
        ("drones = 2", "sites is missing"),
        ('sites = "stops.csv"\ndrones = = 2', "line 2"),
        ('sites = "study"', "not another problem file"),
        ("sites = " + "[" * 5000, "nested too deeply"),
    ],
    ids=lambda value: value[-25:],
)
def test_faults_are_named(write, content, message):
    write("stops.csv", SITES)
    with pytest.raises(td.InputError, match=f"study: .*{message}"):
        td.read(write("study", content))


@pytest.mark.parametrize(("variant", "suffix"), list(zip(VARIANTS, cycle(["toml", "json"]))))
def test_a_saved_problem_reruns_to_the_same_plan(cli, variant, suffix):
    assert cli("example", variant, "--customers", 12, "--seed", 3, "--out", "in/mine").exit_code == 0
    assert (
        cli("solve", "in/mine.toml", "--iterations", 5, "--save-problem", f"out/all.{suffix}", "-o", "1.json").exit_code
        == 0
    )
    assert cli("solve", f"out/all.{suffix}", "-o", "2.json").exit_code == 0
    first, second = (json.loads(Path(name).read_text()) for name in ("1.json", "2.json"))
    assert (first["routes"], first["options"], first["variant"]) == (second["routes"], second["options"], variant)
    assert cli("validate", "in/mine.csv", "1.json").exit_code == 0


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_shipped_instances_are_what_example_writes(cli, variant):
    cli("example", variant)
    written = list(Path().iterdir())
    assert len(written) >= 2 and all(path.read_text() == (INSTANCES / path.name).read_text() for path in written)
    assert cli("example", variant, "--seed", 1).exit_code == 2


@pytest.mark.parametrize(
    ("kinds", "options", "variant"),
    [
        ("depot customer", {}, "fstsp"),
        ("depot depot", {}, "general"),
        ("depot customer", {"vehicles": [{"name": "van"}]}, "general"),
        ("depot customer", {"drones": 2}, "tspmd"),
        ("depot customer", {"capacity": 9}, "vrpd"),
        ("depot station", {}, "mtspds"),
        ("depot station", {"battery": 1e5}, "tspds"),
        ("depot customer", {"depot_station": True}, "pdstsp"),
        ("station customer", {}, "lrphsd"),
        ("depot depot", {"trip_cost": 1}, "lrp"),
        ("depot depot", {"fleet": "van speed=1"}, "mixed-fleet"),
    ],
)
def test_input_and_options_settle_the_variant(kinds, options, variant):
    assert td.Problem.from_arrays([(0, 0), (1, 1)], kind=kinds.split(), **options).variant == variant


def test_an_open_variant_is_asked_for():
    with pytest.raises(td.InputError, match=r"say --variant; these fit: tspds, mtspds, pdstsp, pdsvrp$"):
        td.Problem.from_arrays([(0, 0), (1, 1)], sortie_cost=1)


def test_an_option_that_the_variant_lacks_is_passed_over_beside_a_table_too(write):
    write("stops.csv", SITES)
    path = write("day.toml", 'sites = "stops.csv"\ncapacity = 5\n[[vehicles]]\nname = "van"\n')
    result = td.solve(path, variant="mtspds", iterations=1)
    assert result.feasible and any("mtspds has no --capacity" in warning for warning in result.warnings)
