"""The chart of a front."""

from collections.abc import Sequence
from pathlib import Path

from truckdrone.problem import Problem
from truckdrone.report.figures import literal, new_axes, plain_frame, save_figure
from truckdrone.report.look import colour
from truckdrone.studies.finish import finish_text, finish_title
from truckdrone.studies.tasks import Record


def draw_front(
    problem: Problem, goals: Sequence[str], front: Sequence[Record], plans: Sequence[Record], path: Path
) -> None:
    """The steps show the best that can be had in one goal, for any limit on the other."""
    up, across = ("energy", "makespan") if "cost" not in goals else goals
    ax, best = new_axes(7, 4.4, shown=False), sorted(front, key=lambda plan: plan.totals[across])
    beaten = [plan for plan in plans if plan not in front]

    def points(own: Sequence[Record]) -> list[list[float]]:
        return [[plan.totals[goal] for plan in own] for goal in (across, up)]

    ax.plot(*points(beaten), "o", color="#bbbbbb", label="other plans found")
    ax.plot(*points(best), "o-", drawstyle="steps-post", color=colour(0), label="the front")
    titles = {"cost": "cost", "energy": "energy (kWh)", "makespan": finish_title(problem)}
    ax.set(xlabel=titles[across], ylabel=titles[up], title=literal(problem.name))
    if titles[across] == "finish":
        ax.xaxis.set_major_formatter(lambda time, _: finish_text(problem, time))
    if beaten:
        ax.legend(frameon=False, fontsize=9)
    plain_frame(ax)
    save_figure(ax, path)
