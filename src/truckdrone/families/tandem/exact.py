"""Which exact method takes a tandem problem, and what each leaves out."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from typing import TypeAlias

import numpy as np

from truckdrone.exact.program import highspy
from truckdrone.exact.proof import Proof, Prover, refuse, shortest_ways_in
from truckdrone.families.tandem.free_program import FreeProgram
from truckdrone.families.tandem.program import TandemProgram
from truckdrone.families.tandem.sections import most_trucks
from truckdrone.families.tandem.setting import Setting
from truckdrone.families.tandem.subsets import MOST_CUSTOMERS, Subsets

Method: TypeAlias = Callable[[Proof], Subsets | TandemProgram]


def prover(setting: Setting) -> Prover:
    rules = setting.rules
    refuse({"--drops": rules.drops > 1 and rules.drones})
    beyond_subsets = {
        "several trucks": rules.trucks > 1,
        "several drones": rules.drones > 1,
        "--objective cost": rules.objective == "cost",
        "time windows": setting.has_windows,
        "launch sites": setting.sites.of_kind("launch"),
    }
    beyond_program = {"--loops": rules.loops and rules.drones, "--revisit": rules.revisit}
    refuse({f"{a} together with {b}": x and y for a, x in beyond_program.items() for b, y in beyond_subsets.items()})
    if rules.revisit:
        refuse(
            {
                "--revisit together with a truck's service time": setting.truck_service.any(),
                "--revisit together with a slower launch at the depot": setting.launch_time(True) > rules.launch_time,
            }
        )
    suits_subsets = rules.drones and len(setting.customers) <= MOST_CUSTOMERS and not any(beyond_subsets.values())
    needs_subsets = any(beyond_program.values())
    if not (suits_subsets or needs_subsets):
        highspy()
    if rules.job_order == "fixed" or not setting.order_matters:
        return partial(
            _prove, setting, [partial(Subsets if suits_subsets or needs_subsets else TandemProgram, setting)]
        )

    # With one drone, the free order only lets the truck serve while the drone flies. No service at all is quicker yet.
    no_service = replace(setting, rules=replace(rules, truck_service=0.0))
    methods: list[Method] = [partial(Subsets, no_service)] if suits_subsets or needs_subsets else []
    if not needs_subsets and find_spec("highspy") and find_spec("scipy"):
        methods.append(partial(FreeProgram, setting))
    return partial(_prove, setting, methods)


def _prove(setting: Setting, methods: list[Method], proof: Proof) -> None:
    proof.raise_bound(_floor(setting, proof))
    for method in methods:
        if not proof.closed:
            method(proof).solve()


def _floor(setting: Setting, proof: Proof) -> float:
    rules, customers = setting.rules, setting.customers
    if rules.objective == "cost":
        by_truck = shortest_ways_in(setting.truck_distance.scaled(rules.truck_cost), customers, proof)
        by_drone = shortest_ways_in(setting.drone_distance.scaled(rules.drone_cost), customers, proof)
    else:
        by_truck = shortest_ways_in(setting.truck_time, customers, proof) + setting.truck_service[customers]
        by_drone = shortest_ways_in(setting.drone_time, customers, proof) + setting.drone_service[customers]
    flyable = [setting.can_fly(customer) for customer in customers]
    work = float(np.minimum(by_truck, np.where(flyable, by_drone, math.inf)).sum())
    return work if rules.objective == "cost" else work / (most_trucks(setting) * (1 + rules.drones))
