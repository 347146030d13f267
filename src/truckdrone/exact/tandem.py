"""Which exact method takes a tandem problem, and what each leaves out."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from typing import TypeAlias

import numpy as np

from truckdrone.exact.free_program import FreeProgram
from truckdrone.exact.program import highspy
from truckdrone.exact.proof import Proof, Prover, refuse, shortest_ways_in
from truckdrone.exact.subsets import MOST_CUSTOMERS, Subsets
from truckdrone.exact.tandem_program import TandemProgram
from truckdrone.model.scenario import Scenario
from truckdrone.model.tandem import Tandem, beyond_tandem

Method: TypeAlias = Callable[[Proof], Subsets | TandemProgram]


def prover(scenario: Scenario) -> Prover:
    refuse(beyond_tandem(scenario))
    tandem = Tandem(scenario)
    rules = tandem.rules
    refuse({"--drops": rules.drops > 1 and rules.drones, "a battery": rules.drones and tandem.drone.battery < math.inf})
    beyond_subsets = {
        "several trucks": rules.trucks > 1,
        "several drones": rules.drones > 1,
        "--objective cost": rules.objective == "cost",
        "time windows": tandem.has_windows,
        "launch sites": tandem.launch_sites,
    }
    beyond_program = {"--loops": rules.loops and rules.drones, "--revisit": rules.revisit}
    refuse({f"{a} together with {b}": x and y for a, x in beyond_program.items() for b, y in beyond_subsets.items()})
    if rules.revisit:
        refuse(
            {
                "--revisit together with a truck's service time": tandem.truck.service.any(),
                "--revisit together with a slower launch at the depot": tandem.launch_time(True) > rules.launch_time,
            }
        )
    suits_subsets = rules.drones and len(tandem.customers) <= MOST_CUSTOMERS and not any(beyond_subsets.values())
    needs_subsets = any(beyond_program.values())
    if not (suits_subsets or needs_subsets):
        highspy()
    if rules.job_order == "fixed" or not tandem.order_matters:
        return partial(_prove, tandem, [partial(Subsets if suits_subsets or needs_subsets else TandemProgram, tandem)])

    # With one drone, the free order only lets the truck serve while the drone flies. No service at all is quicker yet.
    no_service = Tandem(replace(tandem.scenario, types=[replace(tandem.truck, service=0 * tandem.truck.service)]))
    methods: list[Method] = [partial(Subsets, no_service)] if suits_subsets or needs_subsets else []
    if not needs_subsets and find_spec("highspy"):
        methods.append(partial(FreeProgram, tandem))
    return partial(_prove, tandem, methods)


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
