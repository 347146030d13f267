"""Who goes where, in which order. A plan says only what is put off on purpose: the checker works out all times."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Sortie:
    """One flight. `launch` and `recover` are positions in the route's stops, equal for a round trip."""

    drone: int
    launch: int
    customers: tuple[str, ...]
    recover: int
    speeds: tuple[float, float] | None = None  # out and back in m/s, where a variant lets a sortie choose


@dataclass(frozen=True)
class Job:
    """One thing that a driver does. `stop` is a position in the route's stops, and `sortie` one in its sorties."""

    stop: int
    do: str  # serve, launch or recover
    sortie: int | None = None
    not_before: float | None = None  # on the problem's clock


@dataclass(frozen=True)
class Route:
    """All that one vehicle does, with the sorties that begin at its stops."""

    vehicle: str
    stops: tuple[str, ...]
    sorties: tuple[Sortie, ...] = ()
    jobs: tuple[Job, ...] | None = None  # None stands for the fixed order
    leaves: float | None = None  # when the vehicle's day begins, on the problem's clock; None as soon as it may


@dataclass(frozen=True)
class Opening:
    """A station or base that the plan uses."""

    site: str
    type: str


@dataclass(frozen=True)
class Plan:
    routes: tuple[Route, ...]
    opened: tuple[Opening, ...] = ()

    @property
    def served_by_drone(self) -> tuple[str, ...]:
        """The customers of all sorties."""
        return tuple(name for route in self.routes for sortie in route.sorties for name in sortie.customers)


@dataclass(frozen=True)
class Run:
    """How a plan was found."""

    searches: tuple[str, ...]  # the engines that took part
    seed: int
    workers: int
    seconds: float
    interrupted: bool = False
    progress: tuple[tuple[float, float], ...] = ()  # (seconds, objective) as the search itself reckoned them
