"""The layers of docs/architecture.md, held against the imports and includes of the source."""

import ast
import re
from graphlib import TopologicalSorter

import pytest

from tests.helpers import ROOT

PACKAGE = ROOT / "src" / "truckdrone"
PAGE = (ROOT / "docs" / "architecture.md").read_text()
HELPERS = ["power", "progress", "cache", "compiled_files", "version", "errors"]
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
    if path.parent != PACKAGE or not path.name.startswith("__")
}


def imported_by(module):
    """Late imports and those for types count too."""
    for node in ast.walk(ast.parse(MODULES[module].read_text())):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("truckdrone"):
            home = node.module.removeprefix("truckdrone").lstrip(".")
            for alias in node.names:
                inner = f"{home}.{alias.name}".lstrip(".")
                yield inner if inner in MODULES else home
                # Importing from a package runs its __init__ first.
                if inner in MODULES and home not in ("", module) and MODULES[home].read_text().count("import "):
                    yield home


def layers(title):
    """The first column of one of the page's tables, from the top down."""
    table = PAGE.partition(f"| {title} |")[2].partition("\n\n")[0]
    cells = [line.split("|")[1] for line in table.splitlines()[2:]]
    return [name for cell in cells for name in re.findall(r"(\w+)(?:/|\.py)`", cell)]


def test_no_module_imports_itself_by_way_of_others():
    order = list(TopologicalSorter({module: set(imported_by(module)) - {""} for module in MODULES}).static_order())
    assert set(order) == set(MODULES)


@pytest.mark.parametrize("layer", sorted({module.split(".")[0] for module in MODULES}))
def test_a_layer_imports_only_from_those_after_it(layer):
    order = [*layers("In `src/truckdrone/`"), *HELPERS]
    used = {other.split(".")[0] for module in MODULES if module.split(".")[0] == layer for other in imported_by(module)}
    assert used - {""} <= set(order[order.index(layer) :])


def test_a_folder_of_c_includes_only_from_those_after_it():
    *upper, core = layers("In C")
    order = [*upper, "splits", "route", "problem", core]
    sources = [path for part in ("src", "penalties", "lkh3_build") for path in (ROOT / part).rglob("*.[ch]")]
    ranks = {p: order.index(p.parent.name.replace("rules", "route")) for p in sources if p.parent.name != "examples"}
    headers = {path.name: rank for path, rank in ranks.items() if path.name not in ("truckdrone.h", "penalty.h")}
    backwards = [
        (path.name, name)
        for path, rank in ranks.items()
        for name in re.findall(r'#include "(?:\w+/)?(.*)"', path.read_text())
        if headers.get(name, len(order)) < rank
    ]
    assert backwards == []


def test_no_variant_reaches_the_checker_or_the_search():
    for module in (module for module in MODULES if module.split(".")[0] in ("checker", "solving", "exact", "native")):
        assert not re.search(r"preset_of|with_options|truckdrone\.variants", MODULES[module].read_text()), module


def test_the_files_that_the_page_names_are_there():
    named = set(re.findall(r"`([\w/]+\.(?:py|c|h))`", PAGE))
    folders = [ROOT, PACKAGE, PACKAGE / "checker", PACKAGE / "solving/replanning"]
    folders += [ROOT / "penalties", ROOT / "penalties/route", ROOT / "src/core"]
    assert named and [name for name in named if not any((folder / name).exists() for folder in folders)] == []
