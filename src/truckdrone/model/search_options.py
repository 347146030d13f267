"""The settings of a search, declared as the rules are."""

from truckdrone.model.options import Option

SEARCH_OPTIONS = {
    "time_limit": Option(float, "Wall-clock seconds, set-up included. [default: by size; 60 if exact]", positive=True),
    "iterations": Option(int, "A fixed amount of search, which gives the same plan every time.", most=10**9),
    "seed": Option(int, "Seed of the random choices. [default: 0]"),
    "workers": Option(int, "Searches side by side. [default: the cores; 1 with --iterations]", least=1, most=1024),
    "search": Option(
        str, "Which search to use; `exact` also proves. [default: auto]", choices=("auto", "lkh", "anneal", "exact")
    ),
    "encoding": Option(str, "How a tour spells a plan. [default: auto]", choices=("auto", "compact", "flat")),
    "neighbours": Option(
        int, "Launch and recovery sites a customer, if flat. [default: 6; 9 for several drones]", least=1
    ),
}
