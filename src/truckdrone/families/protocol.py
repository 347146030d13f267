"""What a family of variants provides. Nothing outside `families` asks which variant it has."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Generic, Literal, TypeVar

from truckdrone.errors import listing
from truckdrone.exact.proof import Prover
from truckdrone.model.instance import Instance
from truckdrone.model.options import option
from truckdrone.model.plan import Plan
from truckdrone.model.timetable import Verdict
from truckdrone.model.travel import Travel

R = TypeVar("R")

MOST_PAIRS = 5_000_000  # of a site with a station, or with a vehicle at a base


@dataclass(frozen=True)
class Layout:
    """How a problem is to be spelt as a tour."""

    encoding: str = "auto"
    neighbours: int | None = None


@dataclass(frozen=True)
class RoadRules:
    """The options of every variant that has ground vehicles."""

    detour: float = option(1.0, "Road distance over air distance, where the input gives no roads.", least=1)


@dataclass(frozen=True)
class Encoding:
    """A problem as a graph, with the data of the penalty that reads its tours."""

    penalty: str
    nodes: Sequence[int]  # the site that each node stands on; a tour starts at the first
    guide: Travel  # between sites; gives the edge weights
    typical_objective: float  # good to a few powers of ten; sets the scale of LKH's whole-number penalty
    sections: Mapping[str, Any]  # words, numbers, lists, rows of numbers, or Travel
    tour: Sequence[int]  # where the search starts; nodes beyond `nodes` are copies of the first
    header: Mapping[str, int] = field(default_factory=dict)  # more TSPLIB keywords
    point_times: Sequence[float] | None = None  # a SERVICE_TIME_SECTION; asks for explicit edge weights too
    lkh: Mapping[str, str | int] = field(default_factory=dict)  # .par settings
    heat: float = 0.15  # how much worse a tour LKH's search may keep at first, in objective per node
    warm_up: float = 0.1  # the share of its time in which it seeks a short tour, whatever the penalty


@dataclass(frozen=True)
class Phase:
    """One stretch of a search, which starts from the best plan so far.

    `lkh` is LKH-3, `tour` anneals the tour under the same penalty, and `plan` anneals by ruin and recreate.
    Temperatures are in objective per node; `cycle` is the number of iterations after which annealing starts afresh.
    """

    engine: Literal["lkh", "tour", "plan"]
    share: float
    hot: float = 1.0
    cold: float = 0.1
    cycle: float = math.inf
    shaken: bool = False  # each cycle begins with a large random change, if the family has one
    encoding: str | None = None  # in place of the one that the search was asked for


@dataclass(frozen=True)
class Relaxation:
    """A problem without one of its rules, and how its plans are made to keep that rule."""

    instance: Instance
    adapt: Callable[[Plan], Plan]  # whatever can be done without a search
    repair: Sequence[Phase]


@dataclass(frozen=True)
class Example:
    """A recipe for random instances, in a square."""

    side: float
    places: Mapping[str, int]  # how many sites of each kind there are beside the customers
    options: Mapping[str, Any] = field(default_factory=dict)
    at_places: Mapping[str, float] = field(default_factory=dict)  # further columns for those sites
    at_customers: Mapping[str, Sequence[Any]] = field(default_factory=dict)  # and the values to draw from for customers
    grows: bool = False  # the side is that for 20 customers, and the density stays


@dataclass(frozen=True, eq=False)
class Family(ABC, Generic[R]):
    """A problem of one family: an instance with its rules. Making one raises InputError if they do not fit."""

    RULES: ClassVar[Any]  # a frozen dataclass of `option` fields
    VARIANTS: ClassVar[Mapping[str, Mapping[str, Any]]]  # each variant's departures from the fields' defaults

    ENCODINGS: ClassVar[tuple[str, ...]] = ("compact",)  # with "own" if a whole penalty can spell its plans
    REPAIRABLE: ClassVar[frozenset[str]] = frozenset()  # the rules that a start for ruin and recreate may break

    instance: Instance
    rules: R

    @property
    @abstractmethod
    def objective_name(self) -> str:
        """A key of the verdict's totals."""

    @classmethod
    def prepare(cls, instance: Instance, rules: R) -> Instance:
        """The instance as these rules see it. Raises InputError if they do not fit it."""
        if isinstance(rules, RoadRules) and instance.straight_roads and rules.detour != 1:
            return replace(instance, road=instance.road.scaled(rules.detour))
        return instance

    @classmethod
    def suggest(cls, instance: Instance, options: Mapping[str, Any]) -> str | None:
        """The variant, if any, that the input and the user's options call for. The family has all those options."""
        return None

    @classmethod
    @abstractmethod
    def example(cls, variant: str, customers: int) -> Example: ...

    @abstractmethod
    def travel_times(self) -> tuple[Travel, Travel]:
        """By truck and by drone, for a user's penalty."""

    def remarks(self) -> list[str]:
        """What a user should be warned of."""
        sites = self.instance.sites
        loading = [sites.ids[depot] for depot in sites.of_kind("depot") if sites.service[depot]]
        if not loading:
            return []
        return [f"this variant has no loading time, so the service of {listing(loading)} is passed over"]

    @abstractmethod
    def obstacles(self) -> list[str]:
        """Reasons, known without searching, why there can be no feasible plan."""

    @abstractmethod
    def encode(self, layout: Layout, start: Plan | None) -> Encoding:
        """The problem for the C code, with a tour as near to `start` as the encoding allows."""

    @abstractmethod
    def phases(self, layout: Layout) -> Sequence[Phase]:
        """The mix of searches that suits this problem. Each engine named must be able to do the job alone."""

    @property
    def puts_off(self) -> bool:
        """Whether plans list their jobs, and may put some off."""
        return False

    def lkh_phases(self, layout: Layout) -> Sequence[Phase]:
        """For LKH-3 alone. The last one's encoding can spell the most, and is the one that `generate` writes."""
        return [Phase("lkh", 1)]

    def relaxation(self) -> Relaxation | None:
        """An easier problem to start from, where a rule keeps the fastest searches out."""
        return None

    def outlines(self, tour: Plan) -> Sequence[Instance]:
        """Choices of a few sites, of which the truck's tour may be a better start than its `tour` of all."""
        return []

    def options_for_proof(self) -> Mapping[str, Any]:
        """Those under which the exact method can close the gap, for where the user has left them open."""
        return {}

    def proof_scope(self) -> str:
        """What a proof is limited to, if a rule that is easily lifted could allow better plans."""
        return ""

    @abstractmethod
    def prover(self) -> Prover:
        """The exact method. Raises InputError, naming the rule, if there is none for these rules."""

    def vehicle_numbers(self, plan: Plan) -> Sequence[int]:
        """The vehicle of each route, as the C code numbers them."""
        return [0] * len(plan.routes)

    @abstractmethod
    def complete(self, plan: Plan, vehicles: Sequence[int], tidy: bool) -> Plan:
        """Adds what the C code leaves unsaid to a plan of stops and sorties, whose vehicles it has only numbered.

        If `tidy`, it may also share out and reorder work where the variant's own objective cannot suffer.
        """

    @abstractmethod
    def check(self, plan: Plan) -> Verdict:
        """Plays the plan through, in Python and from the user's own numbers."""

    def truck_alone(self) -> Mapping[str, Any] | None:
        """The options that take the drones away, where that is a fair comparison."""
        return None

    def reach(self, plan: Plan) -> Mapping[int, float]:
        """For pictures: the sites that are or could be stations or bases, each with its radius or infinity."""
        return {}
