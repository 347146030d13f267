import os
import subprocess

import pytest

from tests.helpers import ROOT


@pytest.fixture(scope="session")
def build(tmp_path_factory):
    """Links a program of this folder with all our C, which is compiled once."""
    folder, compiler = tmp_path_factory.mktemp("objects"), os.environ.get("CC", "cc")
    flags = ["-O0", "-std=c11", "-D_POSIX_C_SOURCE=200809L", f"-I{ROOT / 'penalties'}", f"-I{ROOT / 'src'}"]
    sources = [c for c in [*ROOT.glob("penalties/**/*.c"), *ROOT.glob("src/*/*.c")] if c.parent.name != "examples"]
    subprocess.run([compiler, *flags, "-c", *sources], cwd=folder, check=True)

    def link(name):
        parts = [ROOT / "tests" / "c" / f"{name}.c", *folder.glob("*.o"), "-lm", "-lpthread", "-ldl"]
        subprocess.run([compiler, *flags, *parts, "-o", folder / name], check=True)
        return folder / name

    return link
