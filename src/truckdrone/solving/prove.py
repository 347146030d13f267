"""`--search exact`: an exact method goes on from the plan that the other searches found."""

import math
from dataclasses import replace
from functools import partial

from truckdrone.checker import check
from truckdrone.exact.proof import OutOfTime, Proof, Prover, TooLarge
from truckdrone.model.plan import Plan
from truckdrone.model.tandem import as_tandem
from truckdrone.native.budget import Budget
from truckdrone.native.watch import Watch
from truckdrone.problem import Problem, in_fixed_order, scenario_of
from truckdrone.result import Result, judge


def for_proof(problem: Problem, initial: Plan | None = None) -> Problem:
    """In the fixed order, if a proof would close much sooner so and no initial plan needs the free one."""
    tandem = as_tandem(scenario_of(problem))
    narrowed = in_fixed_order(problem) if tandem and tandem.order_matters and not tandem.has_windows else problem
    loses_initial = initial is not None and judge(problem, initial).feasible and not judge(narrowed, initial).feasible
    return problem if loses_initial else narrowed


def prove(prover: Prover, start: Result, budget: Budget, watch: Watch, threads: int) -> Result:
    proof = Proof(partial(check, scenario_of(start.problem)), budget.deadline or math.inf, watch, threads)
    proof.offer(start.plan)
    try:
        # Without customers the best plan is an empty one, which any search finds.
        if proof.best > 0:
            prover(proof)
    except OutOfTime:
        pass
    except TooLarge as limit:
        watch.warnings.append(f"this is too large for a proof, so the bound is a weak one: {limit}")
    except Exception as error:
        if not type(error).__module__.startswith("highspy"):
            raise
        watch.warnings.append(f"HiGHS failed, so the bound is a weak one: {error}")
    result = start if proof.plan is None else judge(start.problem, proof.plan)
    return replace(result, bound=min(proof.bound, proof.best))
