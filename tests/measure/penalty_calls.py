"""Builds penalty_calls.c against the objects of `make build`, and runs it on instances of growing size."""

import os
import subprocess
import tempfile
from pathlib import Path

import truckdrone as td
from tests.helpers import ROOT
from tests.measure.manifests import cases


def table(folder):
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        program, objects = Path(scratch, "calls"), (ROOT / "build/dev/CMakeFiles/core.dir").rglob("*.o")
        flags = ["-O3", "-std=c11", "-D_POSIX_C_SOURCE=200809L", "-Ipenalties", "-Isrc", "-o", program]
        sources = [Path(__file__).with_suffix(".c"), *objects, "-lm", "-lpthread", "-ldl"]
        subprocess.run([os.environ.get("CC", "cc"), *flags, *sources], cwd=ROOT, check=True)
        for group in ("n50", "n100", "n500"):
            problem = td.read(cases(folder, "tspd-agatz-large", group)[0]["file"], variant="tspd")
            printed = subprocess.check_output([program, td.generate(problem, Path(scratch, group)).drone])
            in_pieces, in_full = map(float, printed.split())
            rows.append((len(problem.sites), f"{in_pieces:,.0f}", f"{in_full:,.0f}", f"{in_pieces / in_full:.0f}"))
    return ["Nodes", "Only what changed", "Full recomputation", "Ratio"], rows
