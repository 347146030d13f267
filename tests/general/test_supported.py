"""The splits and the proofs take only the rules that they declare."""

from dataclasses import field, fields, make_dataclass, replace

import numpy as np
import pytest

import truckdrone as td
from tests.general.oracle import best_of_all
from tests.helpers import INSTANCES, assert_proves
from truckdrone.exact.methods import METHODS, prover_for
from truckdrone.model.plain import PLAIN
from truckdrone.model.supported import rules_in_force
from truckdrone.model.tandem import TANDEM, as_tandem
from truckdrone.native.encode import encode
from truckdrone.native.encoding import Layout
from truckdrone.problem import scenario_of


def with_field(data, value, **declared):
    """As if the model had gained a rule."""
    extended = make_dataclass(
        "Extended", [("cooling", object, field(kw_only=True, **declared))], bases=(type(data),), frozen=True, eq=False
    )
    return extended(**{own.name: getattr(data, own.name) for own in fields(data) if own.init}, cooling=value)


def with_rule(scenario, part, value, **declared):
    first, *others = scenario.types
    changes = {
        "scenario": lambda: with_field(scenario, value, **declared),
        "rules": lambda: replace(scenario, rules=with_field(scenario.rules, value, **declared)),
        "parcels": lambda: replace(scenario, parcels=with_field(scenario.parcels, value, **declared)),
        "vehicle": lambda: replace(scenario, types=[with_field(first, value, **declared), *others]),
        "home": lambda: replace(
            scenario, types=[replace(first, home=with_field(first.home, value, **declared)), *others]
        ),
        "drone": lambda: replace(
            scenario, types=[replace(first, carried=(with_field(first.carried[0], value, **declared),))]
        ),
    }
    return changes[part]()


PARTS = ["scenario", "rules", "parcels", "vehicle", "home"]


@pytest.mark.parametrize("part", [*PARTS, "drone"])
@pytest.mark.parametrize("declared", [{"default": 0}, {}], ids=["with a default", "without"])
def test_the_splits_stand_aside_for_a_rule_that_they_have_never_heard_of(part, declared):
    scenario = scenario_of(td.read(INSTANCES / "fstsp.toml"))
    assert "span" in encode(scenario, Layout(), None).sections
    cooled = with_rule(scenario, part, 4, **declared)
    assert as_tandem(cooled) is None and "span" not in encode(cooled, Layout(), None).sections


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("variant", ["fstsp", "tspds", "lrp"])
def test_so_does_each_proof_and_names_it(variant, part):
    scenario = scenario_of(td.read(INSTANCES / f"{variant}.toml"))
    assert rules_in_force(with_rule(scenario, part, 0, default=0)) == rules_in_force(scenario)
    with pytest.raises(td.InputError, match=r"--search exact does not cover cooling\."):
        prover_for(with_rule(scenario, part, 4, default=0))


def test_the_lists_name_only_rules_that_there_are():
    scenario = scenario_of(td.read(INSTANCES / "general.toml"))
    first = scenario.types[0]
    known = {own.name for data in (scenario.rules, scenario.parcels, first, first.home) for own in fields(data)}
    known |= {"any", "cost", "makespan", "last-delivery", "depots", "windows", "launch", "stations", "types"}
    declared = TANDEM.union(PLAIN, *(method.SUPPORTED for method in METHODS))
    assert {rule.partition(".")[2] for rule in declared} <= known
    assert {"truck.rest", "parcels.pickup", "sites.depots", "carried.any"} <= set(rules_in_force(scenario))


@pytest.mark.parametrize("seed", range(6))
def test_a_table_of_vehicles_that_reload_at_two_depots_has_the_oracles_optimum(seed):
    rng = np.random.default_rng(seed)
    fleet = [td.Vehicle("van", home=home, count=1, capacity=5, reload=0, distance_cost=1) for home in "01"]
    fleet += [td.Vehicle("wing", "drone", home="1", count=1, speed=3, capacity=2, distance_cost=0.4, shift=60)]
    problem = td.Problem.from_arrays(
        rng.uniform(0, 100, (5, 2)),
        kind=["depot", "depot", *["customer"] * 3],
        weight=[0, 0, *rng.integers(1, 5, 3)],
        service=rng.uniform(0, 5, 5),
        columns={"cost": [*rng.uniform(0, 40, 2), *[np.nan] * 3]},
        vehicles=fleet,
        objective=("cost", "makespan")[seed % 2],
    )
    assert_proves(best_of_all(problem)[0][1], problem)


def at_two_depots(*fleet, **options):
    points = [(0, 0), (1, 0), (10, 0), (-10, 0), (0, 9)]
    return td.Problem.from_arrays(points, kind=["depot", "depot", *["customer"] * 3], vehicles=fleet, **options)


def test_a_name_with_two_prices_does_not_raise_the_bound():
    vans = (td.Vehicle("van", home=home, count=1, reload=0, distance_cost=cost) for home, cost in (("0", 1), ("1", 99)))
    problem = at_two_depots(*vans)
    assert_proves(best_of_all(problem)[0][1], problem)


@pytest.mark.parametrize(
    ("cells", "options", "named"),
    [
        ({"count": np.inf, "shift": 25}, {}, "a shift with any number of vehicles"),
        ({"drops": 3, "shift": 90}, {"round": 1}, "its cost does not follow its time"),
        ({"drops": 3, "shift": 90}, {"wind_speed": 1, "wind_from": 80}, "its cost does not follow its time"),
    ],
)
def test_mixes_that_the_proof_for_bases_would_get_wrong_are_refused(cells, options, named):
    drones = (td.Vehicle("wing", "drone", home=home, speed=3, distance_cost=1, **cells) for home in "01")
    with pytest.raises(td.InputError, match=named):
        td.solve(at_two_depots(*drones, **options), search="exact")
