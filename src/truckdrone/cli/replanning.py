"""The command that plans the rest of a day."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from truckdrone.cli.flags import (
    FILE,
    F,
    check_flag,
    flags_for,
    pairs,
    param_flag,
    penalty_flag,
    problem_flags,
    search_flags,
)
from truckdrone.cli.help import Command
from truckdrone.cli.outputs import Outputs, output_flags
from truckdrone.cli.terminal import command_began, progress_bar
from truckdrone.errors import InputError
from truckdrone.model.search_options import SEARCH_OPTIONS
from truckdrone.replan_notes import has_lost_orders
from truckdrone.solving.earlier import earlier_plan
from truckdrone.solving.replanning.news import News
from truckdrone.solving.replanning.replan import CHANGE_COST, replanned, settings_for
from truckdrone.solving.settings import uncounted_seconds

NEWS = ("now", "late", "out", "status", "failed", "move")


def _pairs_flag(name: str, metavar: str, about: str) -> Callable[[F], F]:
    return click.option(
        name, multiple=True, metavar=metavar, callback=lambda _, __, words: pairs(name, words), help=about
    )


@click.command(cls=Command)
@click.argument("instance", type=FILE)
@click.argument("plan", type=FILE)
@click.option("--now", metavar="TIME", help="What PLAN begins before this has happened. [default: nothing has]")
@_pairs_flag("--late", "VEHICLE=TIME", "All that it has still to do is so much later.")
@click.option("--out", multiple=True, metavar="VEHICLE", help="It is out of service, as soon as that is safe.")
@click.option("--status", type=FILE, metavar="FILE", help="A table of vehicle, done (its last finished stop) and at.")
@click.option("--failed", multiple=True, metavar="ORDER", help="It was tried, and not handed over.")
@_pairs_flag("--move", "ORDER=VEHICLE", "Give it to that vehicle.")
@flags_for({"change_cost": CHANGE_COST})
@output_flags
@penalty_flag
@check_flag
@param_flag
@search_flags("time_limit", "iterations", "seed", "workers", "search")
@problem_flags
def replan(instance: Path, plan: Path, **options: Any) -> None:
    """Plan the rest of the day of PLAN, and disturb as little as pays.

    INSTANCE is the day's tables as they stand now: cancelled rows are gone, and new ones are added. Give
    --orders again if that table has changed. VEHICLE is a route's id, as on its sheet, or that and a drone, as in
    "van 2 drone 0". The search takes a second for each hundred customers, three with --move, and six at the most.

    \b
        truckdrone replan day.toml plan.json --now 10:40 --late "van 2=35min" --output new.json --sheets new.xlsx
    """
    started = command_began()
    outputs, news = Outputs.taken_from(options), News(**{name: options.pop(name) for name in NEWS if name in options})
    search = {name: options.pop(name) for name in SEARCH_OPTIONS if name in options}
    own = {name: options.pop(name) for name in ("change_cost", "penalty", "check", "params") if name in options}
    if search.pop("search", "auto") not in ("auto", "anneal"):
        raise InputError("only the annealer can start from a day that has begun; leave --search out")
    earlier = earlier_plan(instance, plan, options.pop("variant", None), options)
    outputs.prepare(earlier.problem, plan, own | {"status": news.status})
    started += uncounted_seconds(earlier.problem) - outputs.seconds_needed(earlier.problem)
    with progress_bar("searching") as progress:
        result = replanned(
            earlier, news, settings_for(earlier.problem, news, **search), started, progress=progress, **own
        )
    outputs.deliver(result, is_amiss=has_lost_orders(result.plan))
