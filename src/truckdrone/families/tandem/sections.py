"""The part of a .drone file that every tandem penalty reads (penalties/tandem.c)."""

import math
from typing import Any

import numpy as np

from truckdrone.families.tandem.setting import DEPOT, Setting
from truckdrone.model.travel import Travel


def most_trucks(setting: Setting) -> int:
    return int(max(1, min(setting.rules.trucks, len(setting.customers))))


def truck_price(setting: Setting) -> Travel:
    """What a leg by truck adds to the objective."""
    by_cost = setting.rules.objective == "cost"
    return setting.truck_distance.scaled(setting.rules.truck_cost) if by_cost else setting.truck_time


def typical_objective(setting: Setting) -> float:
    return truck_price(setting).typical() * math.sqrt(len(setting.sites)) + setting.rules.fixed_cost


def common_sections(setting: Setting) -> dict[str, Any]:
    rules, sites = setting.rules, setting.sites
    access = np.zeros(len(sites), dtype=int)
    for customer in setting.customers:
        # A customer whom nobody may serve stays in the search, as drone-only, and counts as a violation there.
        access[customer] = setting.can_drive(customer) + 2 * setting.can_fly(customer) or 2
    sections: dict[str, Any] = {
        name: getattr(rules, name)
        for name in (
            *(
                "objective",
                "drops",
                "loops",
                "revisit",
                "depot_to_depot",
                "depot_wait_free",
                "endurance_kind",
            ),
            *("endurance", "launch_time", "recovery_time", "capacity", "payload", "fixed_cost", "shift", "job_order"),
        )
    }
    sections |= {
        "trucks": most_trucks(setting),
        "depot_launch_time": setting.launch_time(at_start=True),
        "closing": setting.closing - setting.opening,
        "loading": setting.loading,
        "horizon": 4 * setting.truck_time.typical() + float(setting.truck_service.max()),
        "sites": len(sites),
        "access": access,
        "launch_site": [int(kind == "launch") for kind in sites.kinds],
        "weight": setting.weight,
        "truck_service": setting.truck_service,
        "drone_service": setting.drone_service,
        "earliest": setting.at_customers(np.maximum(sites.earliest - sites.earliest[DEPOT], 0)),
        "latest": setting.at_customers(sites.latest - sites.earliest[DEPOT], np.inf),
        "truck_time": setting.truck_time,
        "drone_time": setting.drone_time,
    }
    if rules.objective == "cost":
        sections["truck_cost"] = truck_price(setting)
        sections["drone_cost"] = setting.drone_distance.scaled(rules.drone_cost)
    return sections
