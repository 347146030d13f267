"""Which exact method takes a tandem problem, and what each leaves out."""

import math
from functools import partial

import numpy as np

from truckdrone.exact.program import highspy
from truckdrone.exact.proof import Proof, Prover, refuse, shortest_ways_in
from truckdrone.families.tandem.program import TandemProgram
from truckdrone.families.tandem.sections import most_trucks
from truckdrone.families.tandem.setting import Setting
from truckdrone.families.tandem.subsets import MOST_CUSTOMERS, Subsets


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
    if suits_subsets or any(beyond_program.values()):
        return partial(_prove, setting, Subsets)
    highspy()
    return partial(_prove, setting, TandemProgram)


def _prove(setting: Setting, method: type[Subsets | TandemProgram], proof: Proof) -> None:
    proof.raise_bound(_floor(setting, proof))
    if not proof.closed:
        method(setting, proof).solve()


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
