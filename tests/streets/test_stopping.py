"""Where a truck stops for an address."""

import pytest

import truckdrone as td
from tests.streets.maps import degrees, osm, read, table, way
from truckdrone.geo.streets.extract import read_extract
from truckdrone.geo.streets.stopping import without_stops


@pytest.mark.parametrize("name", ["plain", "tunnel", "motorway", "ferry"])
def test_a_van_stops_in_the_street_and_not_on_what_passes_nearer(name):
    assert read("house.csv", f"{name}.osm").road.table().sum() == pytest.approx(1.198, abs=0.002)


@pytest.mark.parametrize(
    "tags",
    [
        {"tunnel": "yes"},
        {"bridge": "viaduct"},
        {"highway": "motorway_link"},
        {"highway": "trunk", "motorroad": "yes"},
        {"location": "underground"},
    ],
    ids=str,
)
def test_a_way_exactly_along_or_across_the_street_is_not_taken_for_it(write, tags):
    along, across = way((0, 0, 1), (600, 0, 1), **tags), way((400, -300), (400, 300), **tags)
    feeders = way((600, 0), (2000, 0), (2000, -300), (400, -300)), way((400, 300), (0, 300), (0, 0, 1))
    roads = osm(along, across, way((0, 0), (600, 0)), *feeders, way((600, 0, 1), (2000, -300)))
    instance = read(write("stops.csv", table(a=(50, 5), b=(200, -5), c=(400, 0))), write("over.osm", roads))
    assert instance.road.table().ravel() == pytest.approx([0, 0.15, 0.35, 0.15, 0, 0.2, 0.35, 0.2, 0], abs=0.005)


def test_an_address_on_a_short_bridge_or_in_a_passage_is_served_there(write):
    ways = [
        way((0, 0), (100, 0)),
        way((100, 0), (150, 0), bridge="yes"),
        way((150, 0), (300, 0)),
        way((300, 0), (400, 0), tunnel="building_passage"),
        way((400, 0), (900, 0), (900, 25), (0, 25)),
    ]
    sites = write("stops.csv", table(a=(10, 0), mill=(125, 8), yard=(350, 8)))
    kerbs = read(sites, write("brook.osm", osm(*ways))).streets.kerbs
    assert [*kerbs["mill"][::-1], *kerbs["yard"][::-1]] == pytest.approx([*degrees(125, 0), *degrees(350, 0)], abs=2e-5)


@pytest.mark.parametrize(
    "ways",
    [
        [way((0, 0), (40, 0), bridge="yes"), way((20, -50), (20, 50))],
        [way((0, 0), (40, 0), bridge="yes"), way((40, 0), (80, 0), bridge="yes")],
    ],
    ids=["over a street", "part of a long one"],
)
def test_a_short_bridge_may_still_have_no_stop(write, ways):
    network = read_extract(write("bridge.osm", osm(*ways)))
    assert 1 in {way.id for way in without_stops(network, list(network.stretches()))}


def test_an_extract_with_nowhere_to_stop_is_refused(write):
    roads = write("fast.osm", osm(way((0, 0), (500, 0), highway="motorway"), way((0, 0), (0, 500), maxheight="2")))
    with pytest.raises(td.InputError, match=r"fast\.osm: a truck can stop on none .* 2\.6 m high"):
        read(write("stops.csv", table(a=(0, 0), b=(100, 0))), roads)
