"""Which searches suit a tandem problem. Temperatures are in objective for each customer."""

from dataclasses import replace

from truckdrone.families.protocol import Phase
from truckdrone.families.tandem.setting import Setting

SMALL = 25  # customers
MOST_FLAT_CUSTOMERS = 60  # beyond this, writing the points' matrix takes longer than LKH can gain from it


def compact_suffices(setting: Setting) -> bool:
    """Whether the compact encoding can spell every plan worth having, revisits and orders of jobs apart."""
    rules = setting.rules
    return rules.drones == 0 or (rules.drones == rules.drops == 1 and not setting.sites.of_kind("launch"))


def reorders(setting: Setting) -> bool:
    """Whether plans may gain from orders of jobs and holds that the compact encoding cannot spell."""
    return setting.rules.job_order == "free" and setting.rules.drones > 0 and setting.order_matters


def phases(setting: Setting, flat: bool) -> list[Phase]:
    rules, count = setting.rules, len(setting.customers)
    cycle = max(count * count, 20)
    if setting.is_plain_tour:
        return [Phase("lkh", 0.8), Phase("plan", 0.2, hot=0.3, cold=0.03, cycle=cycle)]
    if rules.drones == 0 or setting.has_windows:
        return [Phase("lkh", 0.03), Phase("plan", 0.97, hot=1, cold=0.03, cycle=4 * cycle)]
    if rules.drones > 1 and count > MOST_FLAT_CUSTOMERS and not flat:
        return [Phase("plan", 1, hot=0.75, cold=0.04, cycle=cycle)]
    if rules.drones > 1 or rules.drops > 1 or flat or (count <= SMALL and not compact_suffices(setting)):
        # Hot cycles try many shapes of plan, and mild ones work on the best.
        return [
            Phase("plan", 0.6, hot=1, cold=0.05, cycle=cycle / 3),
            Phase("lkh", 0.02),
            Phase("plan", 0.38, hot=0.4, cold=0.03, cycle=cycle / 4),
        ]
    if compact_suffices(setting) and (count <= SMALL or not reorders(setting)):
        return _splits(setting)
    # The split knows neither launch sites nor other orders of jobs, but its plan is a better start than any other.
    splits = [replace(phase, share=0.75 * phase.share, encoding="compact") for phase in _splits(setting)]
    return [*splits, Phase("plan", 0.25, hot=0.2, cold=0.03)]


def _splits(setting: Setting) -> list[Phase]:
    rules, count = setting.rules, len(setting.customers)
    cycle = max(count * count, 20)
    if count <= SMALL and rules.revisit and rules.objective == "cost":  # revisits pay often, and no split has any
        return [
            Phase("lkh", 0.05),
            Phase("tour", 0.15, hot=1.5, cold=0.05, cycle=cycle),
            Phase("plan", 0.8, hot=1, cold=0.05, cycle=4 * cycle),
        ]
    if count <= SMALL:
        return [
            Phase("lkh", 0.15),
            Phase("tour", 0.35, hot=1.5, cold=0.05, cycle=cycle),
            Phase("plan", 0.5, hot=1, cold=0.1, cycle=cycle),
        ]
    if rules.trucks > 1 or rules.objective == "cost":
        return [
            Phase("lkh", 0.01),
            Phase("tour", 0.64, hot=2, cold=0.1, cycle=10 * count),
            Phase("plan", 0.35, hot=0.4, cold=0.03),
        ]
    # One truck's plans lie in valleys far apart. Many short, hot cycles find a deep one, and LKH its bottom.
    share = min(0.85, count / 120)
    return [
        Phase("tour", share, hot=1.05, cold=0.17, cycle=max(100, cycle / 100)),
        Phase("lkh", 0.98 - share),
        Phase("plan", 0.02, hot=0.1, cold=0.02),
    ]


def repair() -> list[Phase]:
    """Mild, so that what the relaxation's search has found stays."""
    return [Phase("plan", 1, hot=0.15, cold=0.02)]
