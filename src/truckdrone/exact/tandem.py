"""Which exact method takes a tandem problem, and what each leaves out."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from itertools import product
from typing import TypeAlias

import numpy as np

from truckdrone.exact.free_program import FreeProgram
from truckdrone.exact.one_drone.search import OneDrone
from truckdrone.exact.program import highspy
from truckdrone.exact.proof import Proof, Prover, shortest_ways_in, those_that_hold
from truckdrone.exact.subsets import MOST_CUSTOMERS, Subsets
from truckdrone.exact.tandem_program import TandemProgram
from truckdrone.model.scenario import Scenario
from truckdrone.model.supported import supporting
from truckdrone.model.tandem import Tandem
from truckdrone.native.prover import MOST_CUSTOMERS as MOST_RELAXED

Method: TypeAlias = Callable[[Proof], OneDrone | Subsets | TandemProgram]

SUPPORTED = supporting(
    objective="cost makespan",
    rules="trucks max_stations loops revisit depot_to_depot depot_wait_free endurance_kind depot_launch_time job_order",
    sites="windows launch",
    parcels="weight",
    truck="any capacity volume latest shift loading fixed_cost trip_cost",
    carried="any capacity volume endurance launch_time recovery_time air",
)


def _only_program(tandem: Tandem) -> list[str]:
    rules = tandem.rules
    return those_that_hold(
        {
            "several trucks": rules.trucks > 1,
            "several drones": rules.drones > 1,
            "--objective cost": rules.objective == "cost",
            "time windows": tandem.has_windows,
            "launch sites": tandem.launch_sites,
        }
    )


def _beyond_program(tandem: Tandem) -> list[str]:
    return those_that_hold({"--loops": tandem.rules.loops and tandem.rules.drones, "--revisit": tandem.rules.revisit})


def misfits(scenario: Scenario) -> list[str]:
    tandem = Tandem(scenario)
    slowing = {
        "a truck's service time": tandem.truck.service.any(),
        "a slower launch at the depot": tandem.launch_time(True) > tandem.rules.launch_time,
    }
    pairs = [*product(_beyond_program(tandem), _only_program(tandem))]
    pairs += [("--revisit", rule) for rule in those_that_hold(slowing) if scenario.rules.revisit]
    return [f"{one} together with {other}" for one, other in pairs]


def prover(scenario: Scenario) -> Prover:
    tandem = Tandem(scenario)
    without_program = _method_without_program(tandem)
    if without_program is not Subsets:
        highspy()
    if tandem.rules.job_order == "fixed" or not tandem.order_matters:
        return partial(_prove, tandem, [partial(without_program or TandemProgram, tandem)])

    # With one drone, the free order only lets the truck serve while the drone flies. No service at all is quicker yet.
    no_service = Tandem(replace(tandem.scenario, types=[replace(tandem.truck, service=0 * tandem.truck.service)]))
    methods: list[Method] = [partial(without_program, no_service)] if without_program else []
    if not _beyond_program(tandem) and find_spec("highspy"):
        methods.append(partial(FreeProgram, tandem))
    return partial(_prove, tandem, methods)


def _method_without_program(tandem: Tandem) -> type[OneDrone | Subsets] | None:
    """The dynamic programme over subsets is slower, but knows revisits and needs no HiGHS."""
    customers, rules = len(tandem.customers), tandem.rules
    if rules.revisit:
        return Subsets
    if not rules.drones or _only_program(tandem) or (customers > MOST_RELAXED and not rules.loops):
        return None
    return Subsets if customers <= MOST_CUSTOMERS and not find_spec("highspy") else OneDrone


def _prove(tandem: Tandem, methods: list[Method], proof: Proof) -> None:
    proof.raise_bound(_floor(tandem, proof))
    for method in methods:
        if not proof.closed:
            method(proof).solve()


def _floor(tandem: Tandem, proof: Proof) -> float:
    rules, customers = tandem.rules, tandem.customers
    if rules.objective == "cost":
        by_truck = shortest_ways_in(tandem.truck.cost, customers, proof)
        by_drone = shortest_ways_in(tandem.drone.cost, customers, proof)
    else:
        by_truck = shortest_ways_in(tandem.truck.time, customers, proof) + tandem.truck.service[customers]
        by_drone = shortest_ways_in(tandem.drone.time, customers, proof) + tandem.drone.service[customers]
    flyable = [tandem.can_fly(customer) for customer in customers]
    work = float(np.minimum(by_truck, np.where(flyable, by_drone, math.inf)).sum())
    return work if rules.objective == "cost" else work / (tandem.most_trucks * (1 + rules.drones))
