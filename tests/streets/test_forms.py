"""Extracts as Overpass, JOSM and others save them."""

import bz2
import gzip
import io
import json
import lzma
import re
import zipfile

import osmium
import pytest

import truckdrone as td
from tests.streets.maps import CASES, osm, read, table, way
from truckdrone.geo.streets.extract import read_extract

CROSS = (CASES / "cross.osm").read_text()
NODES = dict(re.findall(r'<node id="(\d)" (.*)/>', CROSS))
BARE = re.sub(r"<node.*\n", "", CROSS)
DELETED = """<node id="9" action="delete" lat="48" lon="11"/>
<way id="9" action="delete"><nd ref="2"/><nd ref="4"/><tag k="highway" v="primary"/></way>
<way id="10" visible="false"><nd ref="2"/><nd ref="5"/><tag k="highway" v="primary"/></way>
<relation id="9" action="delete"><tag k="type" v="restriction"/></relation></osm>"""
SAME = {
    "quotes": CROSS.replace('"', "'").encode(),
    "bom": CROSS.encode("utf-8-sig"),
    "utf-16": CROSS.replace("UTF-8", "UTF-16").encode("utf-16"),
    "comment": CROSS.replace("<osm ", f"<!-- {'<a> long note ' * 5000}-->\n<osm\n").encode(),
    "deleted": CROSS.replace("</osm>", DELETED).encode(),
    "twice": CROSS.replace("</osm>", CROSS[CROSS.index("<node") :]).encode(),
    "geometry": re.sub(r'<nd ref="(\d)"', lambda found: f"{found[0]} {NODES[found[1]]}", BARE).encode(),
    "gzip": gzip.compress(CROSS.encode()),
    "bzip2": bz2.compress(CROSS.encode()),
    "xz": lzma.compress(CROSS.encode()),
}


def content(path):
    network = read_extract(path)
    return network.places, [(w.id, w.nodes, w.tags) for w in network.stretches()], network.restrictions


def zipped(name, text):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr(name, text)
    return packed.getvalue()


@pytest.mark.parametrize("name", ["cross_overpass.osm", "cross_josm.osm", "cross_unsorted.osm", "gzip"])
def test_each_form_gives_the_same_roads(write, name):
    found = read("cross.csv", write("cross.osm.gz", SAME[name]) if name in SAME else name)
    assert found.road_times.table() == pytest.approx(read("cross.csv", "cross.osm").road_times.table())


@pytest.mark.parametrize("name", SAME)
def test_each_form_is_known_by_its_content(write, name):
    assert content(write("download", SAME[name])) == content(CASES / "cross.osm")


@pytest.mark.parametrize("name", ["cross_overpass.osm", "cross_josm.osm", "cross_unsorted.osm"])
def test_a_pbf_may_be_in_any_order_too_and_packed(tmp_path, write, name):
    with osmium.SimpleWriter(pbf := tmp_path / "cross.osm.pbf") as writer:
        for item in osmium.FileProcessor(CASES / name):
            writer.add(item)
    assert content(pbf) == content(write("packed", gzip.compress(pbf.read_bytes()))) == content(CASES / name)


def test_a_street_that_leaves_the_extract_is_driven_as_far_as_it_is_known(write):
    roads = re.sub(r'<node id="[14]".*\n', "", osm(way((-100, 0), (0, 0), (500, 0), (900, 0))))
    found = read(write("stops.csv", table(a=(100, 0), b=(400, 0))), write("cut.osm", roads))
    assert found.road.table()[0, 1] == pytest.approx(0.3, abs=0.005)


STREET = {"type": "way", "id": 1, "nodes": [1, 2], "tags": {"highway": "primary"}}
USELESS = {
    "ask Overpass for XML": json.dumps({"version": 0.6, "elements": [STREET]}),
    "lack their nodes": BARE,
    "none of its ways has a `highway` tag": re.sub(r"<tag[^>]*>", "", CROSS),
    "did not finish.*timed out": CROSS.replace("</osm>", "<remark> runtime error: timed out </remark></osm>"),
    "file of changes": '<osmChange version="0.6"/>',
    "web page": "<!DOCTYPE html>\n<html><body>Too many requests</body></html>",
    "zip archive": zipped("cross.osm", CROSS),
    "o5m format": b"\xff\xe0\x04o5m2\xfe",
    "damaged: line 3: a <node> has a wrong id, lat or lon": CROSS.replace("48.137", "481.37", 1),
    "damaged: line 3: a <node> has no lon": CROSS.replace('lon="11.575"', "", 1),
    "damaged: Compressed file ended": SAME["gzip"][:-20],
    "none of its streets is open": CROSS.replace('k="name"', 'k="smoothness" v="impassable"/><tag k="name"'),
    "can stop on none": CROSS.replace('k="name"', 'k="access" v="no"/><tag k="name"'),
}


@pytest.mark.parametrize("cause", USELESS)
def test_a_form_that_cannot_be_used_is_named(write, cause):
    with pytest.raises(td.InputError, match=rf"bad\.osm: .*{cause}"):
        read("cross.csv", write("bad.osm", USELESS[cause]))


def test_points_from_overpass_are_a_table_of_sites(write):
    points = [{"id": number, "lat": 48 + number / 100, "lon": 11} for number in range(3)]
    assert len(td.read(write("shops.json", json.dumps({"version": 0.6, "elements": points}))).sites) == 3
