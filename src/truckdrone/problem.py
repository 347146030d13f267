"""A problem: an instance, a variant, and the options that depart from their defaults."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from copy import copy
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from truckdrone.errors import InputError, listing, suggestion
from truckdrone.formats.kept_sites import with_sites
from truckdrone.formats.read import READING, finished, read_instance
from truckdrone.formats.roads.saving import save_road_file
from truckdrone.formats.tables.order_cells import in_arrays
from truckdrone.formats.tables.order_sources import read_orders
from truckdrone.formats.tables.times_of_day import read_flags
from truckdrone.formats.tables.vehicle_sources import read_vehicles
from truckdrone.formats.text import blaming
from truckdrone.formats.zones.sources import read_zones
from truckdrone.model.instance import Instance, Pace
from truckdrone.model.options import flag, options_of
from truckdrone.model.orders import CheckedOrders
from truckdrone.model.scenario import Scenario
from truckdrone.model.sites import Sites
from truckdrone.model.travel import Travel
from truckdrone.variants import PRESETS, RULE_OPTIONS, VARIANTS
from truckdrone.variants.hours import on_one_day
from truckdrone.variants.options import CommonOptions
from truckdrone.variants.preset import Preset

FileName: TypeAlias = str | PathLike[str]

FILES_LIMITS = ("trucks", "capacity", "shift", "payload", "endurance", "drone_shift")


class Problem:
    """What to solve. Make one with `read` or `Problem.from_arrays`; it never changes afterwards."""

    def __init__(self, instance: Instance, variant: str | None, options: Mapping[str, Any]) -> None:
        self._source, self._given = instance.depots_first(), present(options)
        if "orders" in self._given:
            self._source, self._given["orders"] = read_orders(self._source, self._given["orders"])
        if "vehicles" in self._given:
            self._source, self._given["vehicles"] = read_vehicles(self._source, self._given["vehicles"])
        if "no_fly" in self._given:
            self._source, self._given["no_fly"] = read_zones(self._source, self._given["no_fly"])
        self._named_variant = variant
        variant = variant or instance.stated.get("variant") or _settled_variant(self._source, self._given)
        if variant not in VARIANTS:
            raise InputError(f"there is no variant {variant!r}; {suggestion(str(variant), VARIANTS)}")
        self._variant: str = variant
        (rules, doubts), preset = _rules(self._source, variant, self._given), VARIANTS[variant]
        chosen = [name for name in (*instance.stated, *self._given) if name in options_of(preset.OPTIONS)]
        try:
            placed, rules = on_one_day(self._source, rules)
            prepared = preset.prepare(placed, rules)
            passed_over = _passed_over(instance, variant, self._given)
            self._instance = replace(prepared, warnings=(*prepared.warnings, *doubts, *passed_over))
            self._preset = preset(self._instance, rules, chosen)
            self._scenario = self._preset.scenario
        except InputError as error:
            raise InputError(f"{instance.name} as {variant}: {error}") from None

    @classmethod
    def from_arrays(
        cls,
        coordinates: ArrayLike | None = None,
        *,
        variant: str | None = None,
        truck_matrix: ArrayLike | None = None,
        drone_matrix: ArrayLike | None = None,
        ids: Sequence[str] | None = None,
        kind: Sequence[str] | None = None,
        drone: Sequence[str | bool] | None = None,
        weight: ArrayLike = 0.0,
        service: ArrayLike = 0.0,
        earliest: ArrayLike = 0.0,
        latest: ArrayLike = np.inf,
        columns: Mapping[str, ArrayLike] | None = None,
        name: str = "problem",
        traffic: float | FileName | None = None,
        **options: Any,
    ) -> Self:
        """A problem from (x, y) rows, from matrices, or from both. The other arrays are the site table's columns.

        A matrix holds distances with origins in rows, and comes with a speed of 1, so that it may hold times too.
        Without a matrix of their own, drones fly straight between coordinates or, lacking those, along the roads.
        """
        sized = truck_matrix if coordinates is None else coordinates
        if sized is None or not hasattr(sized, "__len__"):
            raise InputError("give coordinates, a truck_matrix or both, with a row for each site")
        names = [str(site) for site in (range(len(sized)) if ids is None else ids)]  # type: ignore[arg-type]
        access = None if drone is None else [w if isinstance(w, str) else "yes" if w else "no" for w in drone]
        sites = Sites.of(
            names,
            coordinates,
            kinds=kind,
            drone=access,
            weight=weight,
            service=service,
            earliest=earliest,
            latest=latest,
            extra=columns,
        )
        straight = None if sites.points is None else Travel("euclidean", sites.points)
        road = straight if truck_matrix is None else Travel.from_matrix("truck_matrix", truck_matrix, names)
        assert road is not None
        air = (straight or road) if drone_matrix is None else Travel.from_matrix("drone_matrix", drone_matrix, names)
        defaults = {} if drone_matrix is None else {"drone_speed": 1.0}
        instance = Instance(name, sites, road, air, defaults=defaults, straight_roads=truck_matrix is None)
        instance = finished(replace(instance, order_cells=in_arrays(sites)), present({"traffic": traffic}))
        return cls(instance, variant, options)

    @property
    def name(self) -> str:
        return self._instance.name

    @property
    def variant(self) -> str:
        return self._variant

    @property
    def sites(self) -> Sites:
        return self._instance.sites

    @property
    def options(self) -> dict[str, Any]:
        """Every rule option of the variant, with the value in force."""
        return self._preset.options

    @property
    def assumed(self) -> dict[str, Any]:
        """Those of `options` that the user left to a default, or to the input's format."""
        unused = {"truck_speed"} if self._instance.road_times else set()
        unused |= set() if self._instance.straight_roads else {"detour"}
        chosen = self._given.keys() | self._instance.stated.keys() | unused
        return {name: value for name, value in self.options.items() if name not in chosen}

    def with_options(self, variant: str | None = None, **options: Any) -> Self:
        """The same problem under other rules."""
        given = present(options)
        if misplaced := [name for name in given if name in READING]:
            raise InputError(f"{flag(misplaced[0])} says how to read a file, so give it to `read` with the file's name")
        if not given and variant in (None, self.variant):
            return self
        return type(self)(self._source, variant or self._named_variant, self._given | given)

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {self.variant}, {all_orders(self)}>"


# What the package needs of a problem is offered by functions, so that it does not join the class's public interface.


def instance_of(problem: Problem) -> Instance:
    """What the input says, as the variant has prepared it."""
    return problem._instance


def preset_of(problem: Problem) -> Preset[Any]:
    """The variant, with the options in force."""
    return problem._preset


def scenario_of(problem: Problem) -> Scenario:
    """The one model, which the checker and the searches work on."""
    return problem._scenario


def warnings_about(problem: Problem) -> tuple[str, ...]:
    """Its input and its options, whatever the plan."""
    return *problem._instance.warnings, *problem._preset.remarks()


def own_options(problem: Problem) -> dict[str, Any]:
    """Without the orders that a plan has put back."""
    options, gone = problem.options, problem._instance.gone_orders
    if options.get("orders") is None or not gone:
        return options
    return options | {"orders": tuple(order for order in options["orders"] if order.id not in gone)}


def all_orders(problem: Problem) -> str:
    """As in "25 orders"."""
    scenario = problem._scenario
    return f"{len(set(scenario.orders) - scenario.gone)} {'orders' if scenario.tasks.order else 'customers'}"


def read(source: Any, variant: str | None = None, **options: Any) -> Problem:
    """The problem in a file or folder of any known format, or in a pandas frame.

    `options` are the command line's, with _ for -. `variant` may be left out where the input and the options settle it.
    """
    if isinstance(source, Problem):
        return with_leg_times(source, {}).with_options(variant, **options)
    reading = {name: options.pop(name) for name in READING if name in options}
    return Problem(
        read_instance(source, present(reading), RULE_OPTIONS, options.get("orders") is not None), variant, options
    )


def save_roads(problem: Problem | FileName, path: FileName, **options: Any) -> None:
    """Writes the roads that the problem was read with, as a table for `roads`."""
    save_road_file(read(problem, **options)._source, Path(path))


def read_with_stored(
    source: Any, variant: str | None, stored: Mapping[str, Any], given: Mapping[str, Any], is_today: bool = False
) -> Problem:
    """As `read`, under the options that a plan was stored with, unless others are given. The input's own orders are the
    day as it stands now; and so are its vehicles, if it `is_today`."""
    known = {name: value for name, value in stored.items() if name in RULE_OPTIONS or name in READING}
    if asked := {"orders", *["vehicles"] * is_today} & known.keys() - present(given).keys():
        reading = {name: value for name, value in (known | present(given)).items() if name in READING}
        own = read_instance(source, reading, RULE_OPTIONS)
        tables = {*own.stated, *own.variant_defaults.get("general", ()), *["orders"] * own.lists_places}
        known = {name: value for name, value in known.items() if name not in asked & tables}
    return read(source, variant, **known | present(given))


def is_given(problem: Problem, option: str) -> bool:
    """Beside its input, and not by it."""
    return problem._given.get(option) is not None


def with_instance(problem: Problem, instance: Instance) -> Problem:
    """The same rules for an instance that was made from the problem's own, and so has its detours already."""
    return Problem(replace(instance, straight_roads=False), problem.variant, problem._given)


def with_rows(
    problem: Problem, sites: Sequence[Mapping[str, Any]], neighbours: Sequence[int], orders: Sequence[Mapping[str, Any]]
) -> Problem:
    """With rows that its tables have lost, and that are not to be served; see formats/kept_sites.py."""
    source, given = with_sites(problem._source, sites, neighbours) if sites else problem._source, dict(problem._given)
    if orders:
        given["orders"] = CheckedOrders([*problem.options["orders"], *read_orders(source, orders)[1]])
    gone = {str(row["id"]) for row in (sites if problem.options.get("orders") is None else orders)}
    return Problem(replace(source, gone_orders=source.gone_orders | gone), problem.variant, given)


def with_scenario(problem: Problem, scenario: Scenario) -> Problem:
    """A stand-in with other rules, for a part of a search. Its options are still the problem's."""
    other = copy(problem)
    other._scenario = scenario
    return other


def without_drones(problem: Problem) -> Problem | None:
    """None where that is no fair comparison."""
    scenario = problem._scenario
    types, needed = (
        scenario.searched_types,
        [site for site in scenario.customers if scenario.parcels.prize[site] == np.inf],
    )
    drivable = np.logical_or.reduce([vehicle.may_serve & (not vehicle.flies) for vehicle in types])
    return grounded_problem(problem) if drivable[needed].all() else None


def grounded_problem(problem: Problem) -> Problem | None:
    """Without its drones, if it has any, and trucks that must serve all."""
    scenario = problem._scenario
    has_trucks = any(vehicle.is_truck for vehicle in scenario.searched_types) and not scenario.rules.allow_unserved
    if not (scenario.drone_types and has_trucks and "drones" in options_of(problem._preset.OPTIONS)):
        return None
    return problem.with_options(problem.variant, drones=0)


def in_fixed_order(problem: Problem) -> Problem:
    """Unless the user has chosen the order of jobs."""
    return problem.with_options(problem.variant, job_order="fixed") if "job_order" in problem.assumed else problem


def with_leg_times(problem: Problem, times: Mapping[Pace, Travel]) -> Problem:
    """The same problem under a user's rule that gives these times, or with none."""
    if not (times or problem._source.leg_times):
        return problem
    return Problem(replace(problem._source, leg_times=times), problem._named_variant, problem._given)


def with_defaults(problem: Problem, defaults: Mapping[str, Any]) -> Problem:
    """The same problem with other defaults. What the user or a problem file has chosen stays."""
    if not defaults.keys() & problem.assumed.keys():
        return problem
    return Problem(problem._source.with_defaults(defaults), problem._named_variant, problem._given)


def present(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _settled_variant(instance: Instance, given: Mapping[str, Any]) -> str:
    """The format's own variant, or the first that has all the options and finds itself called for."""
    options = {**instance.stated, **given}
    if name := next((name for name in options if name not in RULE_OPTIONS), None):
        raise InputError(
            f"there is no option {flag(name)}; {suggestion(flag(name), map(flag, [*RULE_OPTIONS, *READING]))}"
        )
    presets = [preset for preset in PRESETS if options.keys() <= options_of(preset.OPTIONS).keys()]
    if options.keys() & {"vehicles", "orders"}:
        return "general"
    telling = {name: value for name, value in options.items() if name not in options_of(CommonOptions)}
    suggested = [variant for preset in presets if (variant := preset.suggest(instance, telling))]
    # The plainest variant is all that some formats stand for, and options may call for more.
    if instance.variant and VARIANTS[instance.variant] in presets and instance.variant != next(iter(VARIANTS)):
        return instance.variant
    if not suggested:
        fitting = [name for name in VARIANTS if _fits(instance, name, given)]
        advice = f"these fit: {', '.join(fitting)}" if fitting else "none fits both, and naming one will say why"
        raise InputError(f"{instance.name}: the input and options leave the variant open, so say --variant; {advice}")
    return suggested[0]


def _fits(instance: Instance, variant: str, given: Mapping[str, Any]) -> bool:
    try:
        Problem(instance, variant, given)
    except InputError:
        return False
    return True


def _passed_over(instance: Instance, variant: str, given: Mapping[str, Any]) -> Iterator[str]:
    """The options of a problem file, and the limits of a benchmark's, that this variant does without."""
    known = options_of(VARIANTS[variant].OPTIONS)
    if foreign := [flag(name) for name in instance.stated if name not in (*known, "variant")]:
        yield f"{instance.files[-1]}: {variant} has no {listing(foreign, 99)}, so that is not used"
    held = {*given, *instance.stated, *instance.variant_defaults.get(variant, ()), *(instance.defaults.keys() & known)}
    limits = {**instance.defaults, **instance.variant_defaults.get("vrpd", {})}
    lost = [
        f"{name} {limits[name]:g}"
        for name in FILES_LIMITS
        if name not in held and isinstance(limits.get(name), int | float)
    ]
    if lost and "vehicles" not in held:
        yield f"the input's own limits are not used under {variant}: {listing(lost)}"


def _rules(instance: Instance, variant: str, given: Mapping[str, Any]) -> tuple[Any, list[str]]:
    """With warnings. Later sources win: the defaults of preset, variant and format; a problem file; the call."""
    preset = VARIANTS[variant]
    known, plain = options_of(preset.OPTIONS), preset.OPTIONS()
    if name := next((name for name in given if name not in known), None):
        takers = [other for other, kin in VARIANTS.items() if name in options_of(kin.OPTIONS)]
        advice = f"it is for {', '.join(takers)}" if takers else suggestion(flag(name), map(flag, known))
        raise InputError(f"{variant} has no option {flag(name)}; {advice}")
    real = {name: f"{getattr(plain, name)}{o.unit}" for name, o in known.items() if o.unit and instance.units.distance}
    values = {**real, **preset.VARIANTS[variant], **instance.defaults, **instance.variant_defaults.get(variant, {})}
    values |= {**preset.implied(instance, {**instance.stated, **given}), **instance.stated, **given}
    values = {name: value for name, value in values.items() if name in known and value is not None}

    def source(*names: str) -> AbstractContextManager[None]:
        filed = [name for name in names if name not in given and name in {*instance.stated, *instance.defaults}]
        return (
            blaming(instance.files[-1 if filed[0] in instance.stated else 0])
            if filed and instance.files
            else nullcontext()
        )

    times = {name: values.pop(name) for name in list(values) if known[name].clock}
    with source(*times):
        parsed, warnings = read_flags(times, instance)
    for name, value in values.items():
        with source(name):
            parsed[name] = known[name].parse(
                name, value, instance.units if instance.clock is None else instance.timed_units
            )
    return preset.OPTIONS(**parsed), warnings
