"""The files of the benchmark sets as they were published, where those are at hand."""

import re

import pytest

import truckdrone as td
from tests.formats import samples

# By folder: which of its entries are inputs.
INPUTS = {
    **dict.fromkeys(("agatz", "ha", "liu", "nguyen", "poikonen", "qiu", "sacramento", "saleu"), "*.txt"),
    **dict.fromkeys(("morandi", "murray", "murray-raj", "roberti"), "*/nodes.csv */tbl_locations.csv"),
    **dict.fromkeys(("cvrplib", "vrplib"), "*.vrp"),
    "amazon": "route_data.json",
    "days": "parcel-*.toml",
    "lrp": "*.dat",
    "mtsp": "*.tsp",
    "uniform": "*.csv",
    "zachos": "*.MDmfcmTSP",
}


def inputs(folder):
    found = sorted(path for pattern in INPUTS[folder.name].split() for path in folder.glob(pattern))
    return [path.parent if path.parent != folder else path for path in found]


def keys(text):
    return set(re.findall(r"^([A-Z][A-Z_ ]+[A-Z])\s*(?:[:,]|$)", text, re.MULTILINE))


@pytest.mark.parametrize("name", INPUTS)
def test_each_folder_is_read(benchmarks, name):
    found = inputs(benchmarks / name)
    assert found
    for path in found[:: 1 + len(found) // 8]:
        assert len(td.read(path, **{"route": 1} if name == "amazon" else {}).sites) > 1


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        ("ha", [samples.HA]),
        ("nguyen", [samples.NGUYEN]),
        ("saleu", [samples.TEXTS["saleu"]]),
        *((name, [samples.VRPLIB, samples.RICH, samples.WITH_RETURNS]) for name in ("cvrplib", "vrplib", "mtsp")),
    ],
)
def test_the_samples_have_every_published_key(benchmarks, name, texts):
    published = set().union(*(keys(path.read_text()) for path in inputs(benchmarks / name)))
    assert published and published <= keys("".join(texts))
