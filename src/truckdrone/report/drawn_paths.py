"""A plan's paths as a map has them, on which the date line is no edge."""

from collections.abc import Sequence

from truckdrone.model.plan import Route, Sortie
from truckdrone.model.scenario import Scenario
from truckdrone.model.sites import Floats
from truckdrone.report.layout import Projection
from truckdrone.report.paths import Paths


class DrawnPaths(Paths):
    """The zones need no moving: their outlines are found beside the sites."""

    def __init__(self, scenario: Scenario, chart: Projection) -> None:
        super().__init__(scenario, chart.points if scenario.sites.points is None else scenario.sites.points)
        self.chart = chart

    def along(self, route: Route, stops: Sequence[str]) -> Floats:
        return self.chart.placed(super().along(route, stops))

    def of_sortie(self, route: Route, sortie: Sortie) -> Floats:
        return self.chart.placed(super().of_sortie(route, sortie))

    def streets(self) -> list[list[Floats]]:
        return [[self.chart.placed(line) for line in lines] for lines in super().streets()]
