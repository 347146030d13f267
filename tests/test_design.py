"""The layers of docs/architecture.md, held against the imports and includes of the source."""

import ast
import re
from graphlib import TopologicalSorter

import pytest

from tests.helpers import ROOT

PACKAGE = ROOT / "src" / "truckdrone"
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


def layers(opening):
    sentence = re.search(rf"{opening}(.*?)\.\s", (ROOT / "docs" / "architecture.md").read_text(), re.DOTALL)
    return re.findall(r"`(\w+)`", sentence[1])


def test_no_module_imports_itself_by_way_of_others():
    order = list(TopologicalSorter({module: set(imported_by(module)) - {""} for module in MODULES}).static_order())
    assert set(order) == set(MODULES)


@pytest.mark.parametrize("layer", sorted({module.split(".")[0] for module in MODULES}))
def test_a_layer_imports_only_from_those_after_it(layer):
    order = layers("Imports run one way")
    used = {other.split(".")[0] for module in MODULES if module.split(".")[0] == layer for other in imported_by(module)}
    assert used - {""} <= set(order[order.index(layer) :])


def test_a_folder_of_c_includes_only_from_those_after_it():
    order = layers("includes run from")
    sources = [*ROOT.glob("src/*/*.[ch]"), *ROOT.glob("penalties/*.[ch]"), *ROOT.glob("lkh3_build/*.[ch]")]
    headers = {path.name: path.parent.name for path in sources if path.name != "truckdrone.h"}  # that one is for all
    backwards = [
        (path.name, name)
        for path in sources
        for name in re.findall(r'#include "(?:\w+/)?(.*)"', path.read_text())
        if order.index(headers.get(name, order[-1])) < order.index(path.parent.name)
    ]
    assert backwards == []
