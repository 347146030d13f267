"""The first stage: a problem becomes the three files that LKH-3 reads."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from truckdrone.checker.obstacles import ADVICE_IF_STUCK, obstacles
from truckdrone.custom.code import Custom
from truckdrone.errors import UnsolvableError, listing
from truckdrone.formats.saving import save_text
from truckdrone.native.anneal import constructed
from truckdrone.native.drone_file import drone_text, par_text, safe_name, tour_text
from truckdrone.native.encode import draws_up_its_own
from truckdrone.native.encoding import WHOLE, Layout
from truckdrone.native.lkh import SolverFiles
from truckdrone.problem import FileName, Problem, read, scenario_of
from truckdrone.solving.kicks import encode_for
from truckdrone.solving.phases import lkh_phases
from truckdrone.solving.settings import Settings
from truckdrone.solving.with_code import safely


def refuse_unsolvable(problem: Problem) -> None:
    if found := obstacles(scenario_of(problem)):
        reasons = listing([f"\n  {obstacle}" for obstacle in found], most=10).replace(", \n", "\n")
        raise UnsolvableError(f"{problem.name} cannot be solved:{reasons}\n{ADVICE_IF_STUCK}")


def generate(
    problem: Problem | FileName,
    out: FileName,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    encoding: str | None = None,
    neighbours: int | None = None,
    penalty: FileName | None = None,
    params: Mapping[str, float] | None = None,
    **options: Any,
) -> SolverFiles:
    """Writes NAME.drone, NAME.par and NAME.tour into the folder `out`.

    With a `penalty` they hold the data that it may ask for, but not its name: `run` must be given it again.
    """
    problem = read(problem, **options)
    settings = Settings.of(
        problem, time_limit=time_limit, iterations=iterations, seed=seed, encoding=encoding, neighbours=neighbours
    )
    custom = Custom.of(penalty, None, params)
    if custom:
        problem, custom = safely(_as_prepared, problem, custom)
    refuse_unsolvable(problem)
    layout = Layout(WHOLE) if custom and custom.is_whole else settings.layout
    start = None if draws_up_its_own(scenario_of(problem)) else constructed(problem)
    phases = lkh_phases(scenario_of(problem), layout, is_slow=custom is not None and custom.is_slow)
    phase = max(phases, key=lambda phase: phase.share)
    encoded = encode_for(phase, scenario_of(problem), layout, start, is_ruled=custom is not None)
    name = safe_name(problem.name)
    files = SolverFiles.named(Path(out), name)
    save_text(files.drone, drone_text(problem, encoded, custom))
    save_text(files.tour, tour_text(name, encoded.tour))
    save_text(files.par, par_text(name, encoded.lkh, settings.seed, settings.time_limit, settings.iterations))
    return files


def _as_prepared(problem: Problem, custom: Custom | None) -> tuple[Problem, Custom | None]:
    """For `safely`, which prepares both first. Unlike a lambda, it can be pickled."""
    return problem, custom
