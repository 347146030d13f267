"""Prints constraints for pip that hold each dependency at the lowest version that pyproject.toml allows."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
wanted = [*project["dependencies"], *(name for extra in project["optional-dependencies"].values() for name in extra)]
print(*sorted({name.replace(">=", "==") for name in wanted if ">=" in name}), sep="\n")
