import json

import pytest

from auctions.formats.errors import FormatError
from auctions.formats.maps import Drawing, layers, read_layer
from tests.maps import feature, geojson, square

DOT = feature("Point", [2.35, 48.85, 35], NOM="Hôtel de Ville")


def test_each_kind_of_shape_is_drawn_and_named():
    mixed = [
        {"type": "MultiPoint", "coordinates": [[5, 5]]},
        {"type": "Polygon", "coordinates": [square(6, 6, 2)]},
    ]
    data = geojson(
        DOT,
        feature("MultiLineString", [[[1, 1], [3, 1]]], Name="Ring road", owner="not for the map"),
        {
            "type": "Feature",
            "geometry": {"type": "GeometryCollection", "geometries": mixed},
            "properties": {"title": "Park"},
        },
    )
    assert read_layer(data) == Drawing(
        areas=[[6, 6, 8, 6, 8, 8, 6, 8, 6, 6]],
        lines=[[1, 1, 3, 1]],
        points=[[2.35, 48.85], [5, 5]],
        names=[("Hôtel de Ville", 2.35, 48.85), ("Ring road", 2, 1), ("Park", 7, 7)],
    )


@pytest.mark.parametrize("step", [1, -1])
def test_a_hole_runs_against_its_area_whichever_way_the_file_has_them(step):
    data = geojson(feature("Polygon", [square(0, 0, 3)[::step], square(1, 1, 1)[::step]]))
    assert read_layer(data).areas == [[0, 0, 3, 0, 3, 3, 0, 3, 0, 0], [1, 1, 1, 2, 2, 2, 2, 1, 1, 1]]


@pytest.mark.parametrize(
    "data",
    [
        json.dumps(DOT).encode(),
        json.dumps(DOT["geometry"]).encode(),
        geojson(DOT).decode().encode("utf-16"),
        geojson(DOT).decode().encode("utf-8-sig"),
        geojson(DOT, crs={"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}),
        geojson(DOT, crs={"type": "name", "properties": {"name": "EPSG:4326"}}),
        geojson(DOT, crs=None),
    ],
)
def test_files_are_read_as_programs_save_them(data):
    assert read_layer(data).points == [[2.35, 48.85]]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "the file is empty"),
        (b"PK\3\4", "convert a shapefile or KML"),
        (b'<?xml version="1.0"?><kml/>', "convert a shapefile or KML"),
        (b'{"type": "Topology"}', "this is TopoJSON"),
        (b"[1, 2]", "this is not GeoJSON"),
        (geojson(DOT)[:-3], "line 1, column .*ends too soon"),
        (b"[" * 100, "nested deeper"),
        (b'{"type": "FeatureCollection"}', '"features" must be a list'),
        (geojson(), "no shapes to draw"),
        (geojson(DOT, 7), "feature 2: a feature is an object"),
        (geojson(feature("Circle", [1, 2])), "feature 1: its geometry's type"),
        (geojson(feature(["Point"], [1, 2])), "feature 1: its geometry's type"),
        (geojson(feature("Polygon", square(0, 0, 1))), "feature 1: each position must be two numbers"),
        (geojson(feature("MultiPolygon", [1, 2])), "nested as its type says"),
        (geojson(feature("Point", ["2", "48"])), "two numbers"),
        (geojson(feature("Point", [True, 48])), "two numbers"),
        (geojson(feature("Point", [float("nan"), 48])), "two numbers"),
        (geojson(feature("LineString", [[1, 2]])), "a line needs at least 2"),
        (geojson(feature("Polygon", [[]])), "an outline needs at least 3"),
        (geojson(feature("Point", [34.7, 135.5])), "34.7, 135.5 is no .* the longitude comes first"),
        (geojson(feature("Point", [652000, 6862000])), "652000, 6862000 is no .* WGS 84"),
        (geojson(DOT, crs={"properties": {"name": "EPSG:2154"}}), "crs: the coordinates are in EPSG:2154"),
    ],
)
def test_a_bad_file_is_refused_with_the_place_and_the_cause(data, message):
    with pytest.raises(FormatError, match=message):
        read_layer(data)


@pytest.mark.parametrize(("limit", "most"), [("MAX_BYTES", 100), ("MAX_SHAPES", 1), ("MAX_POINTS", 9)])
def test_a_file_past_a_limit_is_refused_and_never_cut_short(monkeypatch, limit, most):
    monkeypatch.setattr(layers, limit, most)
    with pytest.raises(FormatError, match="the limit of"):
        read_layer(geojson(feature("MultiPolygon", [[square(0, 0, 1)], [square(2, 2, 1)]])))


def test_points_too_close_to_see_are_dropped_but_no_corner():
    surveyed = [[2 + n / 1e6, 48] for n in range(1001)]
    [line] = read_layer(geojson(feature("LineString", [*surveyed, [2.001, 49]]))).lines
    assert len(line) < 50
    assert line[:2] + line[-4:] == [2, 48, 2.001, 48, 2.001, 49]


def test_what_is_left_out_is_told(monkeypatch):
    monkeypatch.setattr(layers, "MAX_NAMES", 1)
    warnings = []
    drawing = read_layer(geojson(DOT, DOT, {"geometry": None}, feature("Polygon", [])), warnings.append)
    assert (len(drawing.points), len(drawing.names)) == (2, 1)
    assert warnings == [
        "Features that have no shape are left out: 2.",
        "Only the first 1 names are written on the map.",
    ]


def test_a_name_is_one_short_line_that_any_database_stores():
    [(name, *_)] = read_layer(geojson(feature("Point", [1, 1], name="<b>A\0\ud800\nB" + "c" * 99))).names
    assert name == "<b>A B" + "c" * 33 + "…"
