"""Outcomes summed up by group."""

from collections.abc import Sequence
from statistics import fmean

from truckdrone.bench.runner import Outcome

COLUMNS = ("group", "cases", "failed", "mean", "reference", "mean gap", "worst gap", "matched", "seconds")


def gap(outcome: Outcome) -> float | None:
    reference = outcome.case.reference
    return outcome.objective / float(reference) - 1 if reference and outcome.objective is not None else None


def is_matched(outcome: Outcome) -> bool:
    """At or under the reference, as far as its digits tell."""
    case = outcome.case
    if outcome.objective is None or case.reference is None:
        return False
    return outcome.objective <= float(case.reference) + case.tolerance


def undercuts_optimum(outcome: Outcome) -> bool:
    """That would mean that a rule is wrong."""
    case = outcome.case
    if outcome.objective is None or case.reference is None or case.status != "optimal":
        return False
    return outcome.objective < float(case.reference) - case.tolerance


def group_rows(outcomes: Sequence[Outcome]) -> list[tuple[str, ...]]:
    groups: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault(outcome.case.group, []).append(outcome)
    return [_row(group, members) for group, members in groups.items()]


def _row(group: str, outcomes: Sequence[Outcome]) -> tuple[str, ...]:
    values = [outcome.objective for outcome in outcomes if outcome.objective is not None]
    references = [float(o.case.reference) for o in outcomes if o.case.reference is not None and not o.failure]
    gaps = [value for outcome in outcomes if (value := gap(outcome)) is not None]
    # Where only a group's mean was published, single cases have nothing to be compared with.
    singly = [o for o in outcomes if o.case.reference is not None and o.case.status != "published-group-mean"]
    return (
        group,
        str(len(outcomes)),
        str(len(outcomes) - len(values)),
        f"{fmean(values):.6g}" if values else "",
        f"{fmean(references):.6g}" if references else "",
        f"{fmean(gaps):+.2%}" if gaps else "",
        f"{max(gaps):+.2%}" if gaps and singly else "",
        f"{sum(map(is_matched, singly))}/{len(singly)}" if singly else "",
        f"{fmean(outcome.seconds for outcome in outcomes):.1f}",
    )
