"""How a plan looks, whichever library draws it."""

import colorsys
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from truckdrone.model.plan import Sortie
from truckdrone.model.round_trips import able
from truckdrone.model.sites import Floats
from truckdrone.problem import instance_of, scenario_of
from truckdrone.result import Result

INK, GREY, COLLECTING = "#222222", "#999999", "#B2182B"
ZONE_FILL, ZONE_EDGE = "#fbe3e0", "#d98880"
STREETS = (("#d9cfb8", 3.0), ("#d8d8d8", 1.8), ("#e6e6e6", 0.9))  # by rank: the colour and the width
DASHED = (4.0, 2.5)

# Okabe and Ito's colours, which readers with any kind of colour vision can tell apart, and then more.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#7F3C8D", "#8C613C", "#808000", "#444444")
ACTIONS = {
    "drive": ("driving", COLOURS[0]),
    "fly": ("flying", COLOURS[4]),
    "serve": ("serving", INK),
    "collect": ("collecting", COLLECTING),
    "attempt": ("trying in vain", COLOURS[1]),
    "wait": ("waiting", "#cccccc"),
    "hold": ("holding back", COLOURS[5]),
    "load": ("loading", COLOURS[7]),
    "launch": ("launching", COLOURS[2]),
    "recover": ("recovering", COLOURS[3]),
    "call": ("calling at a station", COLOURS[6]),
    "break": ("resting", COLOURS[8]),
    "swap": ("getting a fresh battery", COLOURS[1]),
}


def time_label(result: Result) -> str:
    unit = instance_of(result.problem).units.time
    return "time of day" if scenario_of(result.problem).clock.is_of_day else f"time ({unit})" if unit else "time"


def prominence(stop: int) -> int:
    """Where there is no room for the numbers of all stops, the lowest of this come first."""
    return [stop == 1, stop % 10 == 0, stop % 5 == 0, True].index(True)


def colour(number: int) -> str:
    """Beyond those, hues that keep as far from each other as they can, dark and light by turns."""
    if number < len(COLOURS):
        return COLOURS[number]
    shares = colorsys.hls_to_rgb(number * 0.381966 % 1, (0.3, 0.55, 0.42)[number % 3], 0.85)
    return "#" + "".join(f"{round(255 * share):02x}" for share in shares)


@dataclass(frozen=True)
class RouteStyle:
    label: str
    colour: str
    dashes: tuple[float, ...]
    drones: list[tuple[str, int]]  # those that are told apart, which only a lone truck's are

    def sortie_colour(self, sortie: Sortie) -> str:
        """A lone truck's drones have colours of their own; in a fleet they wear their truck's."""
        return drone_colour(self.drones.index(_drone_of(sortie))) if self.drones else self.colour

    def sortie_label(self, sortie: Sortie) -> str:
        return "sortie of {} {}".format(*_drone_of(sortie)) if 1 < len(self.drones) <= 6 else "drone sortie"


def drone_colour(number: int) -> str:
    """Any but the truck's own."""
    return colour(1 + number % 9)


def _drone_of(sortie: Sortie) -> tuple[str, int]:
    return sortie.type or "drone", sortie.drone


def route_styles(result: Result) -> list[RouteStyle]:
    """Colours tell types of vehicle apart if there are several, or else bases, or else routes."""
    plan, flying = result.plan, {vehicle.name for vehicle in scenario_of(result.problem).types if vehicle.flies}
    names = sorted({route.vehicle for route in plan.routes}, reverse=True)
    bases = list(dict.fromkeys(route.home or route.stops[0] for route in plan.routes))
    styles = []
    for number, route in enumerate(plan.routes):
        label, shade = route.vehicle, number
        if len(names) > 1:
            shade = names.index(route.vehicle)
        elif len(bases) > 1:
            shade = bases.index(home := route.home or route.stops[0])
            label += f" from {home}" if len(bases) <= 6 else ""
        elif 1 < len(plan.routes) <= 6:
            label = route.id or f"{label} {number + 1}"
        drones = sorted({_drone_of(sortie) for sortie in route.sorties}) if len(plan.routes) == 1 else []
        styles.append(RouteStyle(label, colour(shade), DASHED if route.vehicle in flying else (), drones))
    return styles


@dataclass(frozen=True)
class SiteGroup:
    label: str
    sites: list[int]
    marker: str  # in matplotlib's terms
    area: float
    fill: str
    edge: str = INK


def _open_sites(result: Result) -> dict[int, str]:
    sites = result.problem.sites
    stops = {name for route in result.plan.routes for name in route.stops if sites.kinds[sites.number[name]] == "depot"}
    homes = dict.fromkeys([*stops, *(route.home or route.stops[0] for route in result.plan.routes)], "depot")
    return {sites.number[name]: kind for name, kind in (homes | {o.site: o.type for o in result.plan.opened}).items()}


def site_groups(result: Result) -> list[SiteGroup]:
    sites, in_use = result.problem.sites, _open_sites(result)
    scenario, flown = scenario_of(result.problem), {sites.number[name] for f in result.flights for name in f.customers}
    handled = {scenario.site_of(event.site, event.order) for event in result.timetable if event.does_task}
    served, collected, missed = (
        {sites.number[scenario.names[task]] for task in tasks}
        for tasks in (
            handled - scenario.tasks.collects,
            handled & scenario.tasks.collects,
            {*scenario.customers} - handled - scenario.gone,
        )
    )
    idle = set(sites.of_kind("place")) - served - collected - missed - in_use.keys()
    looks = {
        "depot": ("s", 90, INK),
        "station": ("^", 120, "#F0E442"),
        "single": ("^", 120, "#F0E442"),
        "dual": ("*", 230, "#F0E442"),
    }
    groups = [
        SiteGroup(
            name if name == "depot" else f"{name} station".replace("station station", "open station"),
            [site for site, kind in in_use.items() if kind == name],
            *look,
        )
        for name, look in looks.items()
    ]
    groups += [
        SiteGroup(
            "shut depot", [site for site in sites.of_kind("depot") if site not in in_use], "s", 70, "white", GREY
        ),
        SiteGroup(
            "shut station", [site for site in sites.of_kind("station") if site not in in_use], "^", 80, "white", GREY
        ),
        SiteGroup("served by road", sorted(served - flown), "o", 32, INK),
        SiteGroup("served by drone", sorted(served & flown), "o", 36, "white"),
        SiteGroup("collected by road", sorted(collected - flown), "v", 44, COLLECTING, COLLECTING),
        SiteGroup("collected by drone", sorted(collected & flown), "v", 48, "white", COLLECTING),
        SiteGroup("other place", sorted(idle), "o", 20, "white", GREY),
        SiteGroup("place to stop", sites.of_kind("launch"), "D", 26, "#bbbbbb"),
        SiteGroup("not served", sorted(missed), "X", 70, "red"),
    ]
    return [group for group in groups if group.sites]


def _reach(result: Result) -> dict[int, float]:
    """By home of drones: the radius or, where something else is the limit, as far as the furthest customer in reach."""
    scenario, reach = scenario_of(result.problem), dict[int, float]()
    opened = {(opening.site, opening.type) for opening in result.plan.opened}
    for vehicle in (vehicle for vehicle in scenario.types if vehicle.flies and len(vehicle.bases) == 1):
        site, radius = vehicle.home.site, vehicle.radius
        if vehicle.home.must_be_opened and (scenario.sites.ids[site], vehicle.home.name) not in opened:
            continue
        if np.isinf(radius) and np.isfinite(min(vehicle.endurance, vehicle.battery)):
            radius = float(scenario.instance.air.legs(site, scenario.places[able(scenario, vehicle)]).max(initial=0))
        reach[site] = max(radius, reach.get(site, 0))
    return reach


def reach_outlines(result: Result, points: Floats, aspect: float) -> Iterator[tuple[Floats, bool]]:
    """A circle for each station that has a reach, and whether it is open. Among many, the shut ones get none."""
    air, reach, in_use = instance_of(result.problem).air, _reach(result), _open_sites(result)
    turn = np.linspace(0, 2 * np.pi, 90)
    for site, radius in reach.items():
        if np.isfinite(radius) and (site in in_use or len(reach) <= 8):
            height = {"sphere": np.degrees(radius / air.factor), "matrix": radius}.get(air.metric, radius / air.factor)
            yield points[site] + height * np.column_stack([aspect * np.cos(turn), np.sin(turn)]), site in in_use
