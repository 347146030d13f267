"""Who goes where, in which order. A plan holds no times: the checker works those out."""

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
class Route:
    """All that one vehicle does, with the sorties that begin at its stops."""

    vehicle: str
    stops: tuple[str, ...]
    sorties: tuple[Sortie, ...] = ()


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
