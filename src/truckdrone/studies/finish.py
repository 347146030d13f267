"""A makespan as a study shows it: as a time of day, where the problem has a clock."""

from truckdrone.problem import Problem, scenario_of


def finish_title(problem: Problem) -> str:
    return "finish" if scenario_of(problem).clock.is_of_day else "makespan"


def finish_text(problem: Problem, makespan: float) -> str:
    scenario = scenario_of(problem)
    return scenario.clock.text(makespan + scenario.opening * scenario.clock.is_of_day)
