"""What a study can list beside a variant's own totals, as the papers' tables do."""

from collections.abc import Iterator, Sequence
from statistics import fmean

from truckdrone.checker import check
from truckdrone.errors import InputError, suggestion
from truckdrone.problem import instance_of, scenario_of
from truckdrone.result import Result, flown_in

MEASURES = ("by_drone", "drones_used", "mean_radius", "max_radius", "sortie_energy", "truck_cost_share", "found_after")
DELAYS = ("clean", "tolerated_delay")
RUNS = 200  # random days, for `clean`
SHARES = ("saving", "energy_saving", "truck_cost_share", *DELAYS)


def measures_of(result: Result) -> dict[str, float]:
    """Of a feasible plan. Those that mean nothing for it are left out, as the radius is where no drone flies."""
    scenario, radii = scenario_of(result.problem), list(_radii(result))
    costs, margin = check(scenario, result.plan).totals, scenario.rules.margin
    slowest = check(scenario.under(margin=0, slower=margin), result.plan).totals if margin else costs
    energies = [flight.details["energy"] for flight in result.flights if "energy" in flight.details]
    found = {
        **{name: costs[name] for name in ("cost", "makespan")},
        "latest_finish": slowest["makespan"],  # on the slowest day of the margin
        "saving": result.saving,
        "energy_saving": result.energy_saving,
        "by_drone": len(flown_in(result)),
        "drones_used": len({flight.vehicle for flight in result.flights}),
        "mean_radius": fmean(radii) if radii else None,
        "max_radius": max(radii, default=None),
        "sortie_energy": fmean(energies) if energies else None,
        "truck_cost_share": costs["truck_cost"] / costs["cost"] if costs["cost"] else None,
        "found_after": result.run.progress[-1][0] if result.run and result.run.progress else None,
    }
    return {name: float(value) for name, value in found.items() if value is not None}


def _radii(result: Result) -> Iterator[float]:
    """For each of a flight's customers, the distance by air from where it took off."""
    instance = instance_of(result.problem)
    legs: dict[str, list[tuple[float, str]]] = {}
    for event in (event for event in result.timetable if event.action == "fly"):
        legs.setdefault(event.vehicle, []).append((event.start, event.origin))
    for flight in result.flights:
        flown = (origin for start, origin in legs.get(flight.vehicle, ()) if flight.start <= start <= flight.end)
        origin = next(flown, None)
        for name in flight.customers:
            yield instance.air.leg(instance.sites.number[origin or name], instance.sites.number[name])


def total_names(show: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(name.replace("-", "_") for name in show))


def ensure_known(shown: Sequence[str], totals: Sequence[str]) -> None:
    """`totals` are those of the plans that were found, if any were."""
    if totals and (unknown := [name for name in shown if name not in (*totals, *MEASURES, *DELAYS)]):
        known = list(dict.fromkeys([*totals, *MEASURES]))
        raise InputError(f"--show {unknown[0]} is no total of this variant; {suggestion(unknown[0], known)}")


def mean_text(total: str, values: Sequence[float]) -> str:
    return format(fmean(values), ".1%" if total in SHARES else ".6g") if values else ""
