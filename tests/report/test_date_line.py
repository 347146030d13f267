"""A town on both sides of the date line, in the picture, the report and the export."""

import json

import numpy as np
import pytest
import shapely
from matplotlib.figure import Figure

import truckdrone as td
from tests.helpers import ROOT, plan, route
from truckdrone.report.page.facts import Facts
from truckdrone.report.page.map_data import MapData

WALL = [[179.995, -16.81], [-179.995, -16.81], [-179.995, -16.77], [179.995, -16.77]]
BAND = [[-180, -16.84], [180, -16.84], [180, -16.825], [-180, -16.825]]


def result_with(ring):
    zones = {"type": "Polygon", "coordinates": [ring]}
    problem = td.read(ROOT / "tests" / "drones" / "cases" / "date_line.csv", no_fly=zones)
    return td.validate(problem, plan(route("DbcD", (0, "a", 2))))


def exported(result, path):
    td.export(result, path)
    return [shapely.geometry.shape(feature["geometry"]) for feature in json.loads(path.read_text())["features"]]


def test_the_picture_shows_the_town_with_its_true_longitudes():
    ax = td.plot(result_with(WALL), ax=Figure().add_subplot())
    ax.figure.draw_without_rendering()
    drawn = np.vstack([*(line.get_xydata() for line in ax.get_lines()), ax.patches[0].get_path().vertices])
    assert abs(drawn[:, 0] - 180).max() < 0.031 and np.ptp(ax.get_xlim()) < 0.2
    labels = [float(label.get_text().replace("\N{MINUS SIGN}", "-")) for label in ax.get_xticklabels()]
    assert labels == pytest.approx([tick - 360 * (tick > 180.000001) for tick in ax.get_xticks()]) and min(labels) < 0


def test_so_does_the_report():
    area = MapData(Facts(result_with(WALL))).plain()
    corners = [[float(value) for value in corner.split(",")] for corner in area["ground"][0]["d"][1:].split("L")]
    points = np.array([*corners, *(point for line in area["lines"] for way in line["ways"] for point in way)])
    assert abs(points[:, 0] / area["scale"][0] + area["corner"][0] - 180).max() < 0.031


def test_the_export_is_cut_at_the_date_line(tmp_path):
    truck, drone, *_, zone = exported(result_with(WALL), tmp_path / "plan.geojson")
    assert [len(shape.geoms) for shape in (truck, drone, zone)] == [3, 2, 2]
    assert truck.length == pytest.approx(np.hypot([0.02, 0.02, 0.04], [0.03, 0.01, 0.02]).sum())
    assert zone.area == pytest.approx(0.01 * 0.04) and drone.length < 0.15 and not drone.intersects(zone)
    assert abs(shapely.get_coordinates([truck, drone, zone])[:, 0]).max() == 180


def test_a_band_round_the_globe_is_exported_whole(tmp_path):
    assert exported(result_with(BAND), tmp_path / "plan.geojson")[-1].equals(shapely.Polygon(BAND))
