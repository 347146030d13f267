"""The rules against values that others proved. Needs the public benchmarks."""

import re

import pytest

import truckdrone as td
from truckdrone.studies.manifest import read_manifest


def test_agatz_solutions_have_their_published_times(benchmarks):
    for case in read_manifest(benchmarks / "tspd-agatz-exact.csv"):
        problem = td.read(case.file)
        text = (case.file.parent / "solutions" / f"{case.file.stem}-DP.txt").read_text()
        stops, sorties = [0], []
        for line in re.sub(r"/\*.*?\*/", "", text).splitlines():
            if len(line.split()) > 3:
                start, end, flown, _, *between = map(int, line.split())
                launch = len(stops) - 1
                stops += [*between, end] if between or start != end else []
                if flown > 0:
                    sorties.append(td.Sortie(0, launch, (problem.sites.ids[flown],), len(stops) - 1))
        names = tuple(problem.sites.ids[stop] for stop in stops)
        result = td.validate(problem, td.Plan((td.Route("truck", names, tuple(sorties)),)))
        assert result.feasible
        assert result.objective == pytest.approx(float(case.reference), abs=case.tolerance)


@pytest.mark.parametrize("manifest", ["fstsp-poikonen", "fstsp-murray", "tspmd-poikonen", "vrpd-sacramento"])
def test_proven_optima_are_met(benchmarks, manifest):
    for case in read_manifest(benchmarks / f"{manifest}.csv")[:4]:
        result = td.solve(case.file, iterations=500, **case.options)
        assert result.objective == pytest.approx(float(case.reference), abs=case.tolerance)


@pytest.mark.parametrize("seed", range(4))
def test_an_optimum_that_needs_a_revisit_is_met_whatever_the_seed(benchmarks, seed):
    result = td.solve(benchmarks / "agatz" / "uniform-7-n13.txt", variant="tspd", iterations=1500, seed=seed)
    assert result.objective == pytest.approx(246.96338)


@pytest.mark.parametrize(("name", "dimension"), [("poikonen/poi-7-1.txt", 43), ("sacramento/6.5.1.txt", 37)])
def test_flat_dimensions_are_the_papers(benchmarks, tmp_path, name, dimension):
    files = td.generate(benchmarks / name, tmp_path, encoding="flat", neighbours=6)
    assert f"\nDIMENSION: {dimension}\n" in files.drone.read_text()
