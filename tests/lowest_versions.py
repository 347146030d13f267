"""Prints constraints for pip that hold each dependency at the lowest version that pyproject.toml allows."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
wanted = [*project["dependencies"], *(name for extra in project["optional-dependencies"].values() for name in extra)]
# What follows a semicolon says for which Python, and stays as it is.
print(*sorted({name.replace(">=", "==", 1) for name in wanted if ">=" in name.partition(";")[0]}), sep="\n")
