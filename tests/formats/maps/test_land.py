import gzip
import json
from importlib.resources import files

import numpy as np
import pytest

from auctions.formats.maps.land import land_around

BAY = [(37.77, -122.42), (37.34, -121.89), (37.87, -122.27)]
FIJI = [(-16.8, 179.3), (-16.85, -179.97)]
COAST_TO_COAST = [(37.77, -122.42), (40.71, -74.01)]


def on_land(land, latitude, longitude):
    longitude += 360 * round(((land["west"] + land["east"]) / 2 - longitude) / 360)
    assert land["west"] < longitude < land["east"]
    crossed = 0
    for ring in land["rings"]:
        x, y = np.reshape(ring, (-1, 2)).T
        next_x, next_y = np.roll(x, -1), np.roll(y, -1)
        for n in np.flatnonzero((y > latitude) != (next_y > latitude)):
            crossed += x[n] + (latitude - y[n]) * (next_x[n] - x[n]) / (next_y[n] - y[n]) > longitude
    return crossed % 2 == 1


@pytest.mark.parametrize(
    ("places", "dry", "wet"),
    [
        pytest.param(BAY, (37.75, -122.44), (37.66, -122.28), id="a bay"),
        pytest.param([(40.7, -74.0)], (40.73, -74.2), (40.3, -73.6), id="one vertiport"),
        pytest.param([(41.88, -87.63)], (41.85, -87.9), (42.1, -87.1), id="a city on a lake"),
        pytest.param(COAST_TO_COAST, (39.7, -105.0), (25.0, -90.0), id="a continent"),
        pytest.param(FIJI, (-16.55, 179.4), (-17.3, -179.9), id="the date line"),
        pytest.param([(66.0, 179.0), (66.5, -177.0)], (67.5, -179.0), (63.0, -177.0), id="land across it"),
        pytest.param([(-77.85, 166.67)], (-78.0, 161.0), (-76.7, 170.0), id="Antarctica"),
        pytest.param([(25.2, 55.27)], (25.112, 55.139), (25.15, 55.17), id="a man-made island"),
        pytest.param([(32.78, -96.8)], (32.78, -96.8), (32.83, -96.51), id="a reservoir"),
        pytest.param([(40.4, 49.9)], (40.42, 49.85), (40.2, 50.1), id="an inland sea"),
        pytest.param([(51.5, -0.1)], (51.42, 0.44), (51.456, 0.425), id="an estuary"),
        pytest.param([(34.69, 135.5)], (34.67, 135.21), (34.6, 135.3), id="land won from the sea"),
        pytest.param([], (48.0, 10.0), (0.0, -30.0), id="no places"),
    ],
)
def test_land_and_water_are_where_they_belong(places, dry, wet):
    land = land_around(places)
    assert on_land(land, *dry)
    assert not on_land(land, *wet)


def test_an_inland_city_is_all_land_and_the_open_sea_has_none():
    denver = land_around([(39.74, -104.99)])
    assert on_land(denver, denver["south"] + 0.01, denver["west"] + 0.01)
    assert on_land(denver, denver["north"] - 0.01, denver["east"] - 0.01)
    assert land_around([(0.0, -140.0)])["rings"] == ()


def test_a_network_across_the_date_line_gets_a_local_map():
    land = land_around(FIJI)
    assert land["east"] - land["west"] < 10


@pytest.mark.parametrize("places", [BAY, COAST_TO_COAST, [(90.0, 0.0)], [(-90.0, 180.0), (90.0, -180.0)]])
def test_a_cut_stays_within_its_box(places):
    land = land_around(places)
    assert land["south"] < land["north"]
    for ring in land["rings"]:
        assert land["west"] <= min(ring[::2]) <= max(ring[::2]) <= land["east"]
        assert land["south"] <= min(ring[1::2]) <= max(ring[1::2]) <= land["north"]


def near(lines, latitude, longitude):
    """In km, to the nearest of these lines."""
    lines = [np.reshape(line, (-1, 2)) for line in lines]
    x, y = np.concatenate([np.linspace(line[:-1], line[1:], 20).reshape(-1, 2) for line in lines]).T
    return 111 * np.hypot((x - longitude) * np.cos(np.radians(latitude)), y - latitude).min()


@pytest.mark.parametrize(
    ("city", "names", "river"),
    [
        ((48.86, 2.35), {"Paris", "Versailles", "Seine", "Marne"}, (48.861, 2.293)),
        ((32.78, -96.8), {"Dallas", "Fort Worth", "Plano"}, None),
        ((-23.55, -46.63), {"São Paulo", "Guarulhos", "Osasco"}, (-23.518, -46.63)),
        ((34.69, 135.5), {"Osaka", "Kobe", "Kyoto"}, (34.72, 135.5)),
        ((25.2, 55.27), {"Dubai", "Sharjah", "Abu Dhabi"}, None),
    ],
)
def test_a_city_has_its_towns_roads_and_river(city, names, river):
    land = land_around([city])
    assert names <= {name for name, *_ in land["towns"] + land["waters"]}
    assert near(land["roads"], *city) < 5
    assert river is None or near(land["rivers"] + land["streams"], *river) < 2


def test_towns_across_the_date_line_are_on_the_map():
    land = land_around([(-18.14, 178.44), (-21.14, -175.2)])
    east = {name: longitude for name, longitude, *_ in land["towns"]}
    assert east["Suva"] < 180 < next(x for name, x in east.items() if name.startswith("Nuku")) < land["east"]


@pytest.mark.parametrize(
    "places", [BAY, [(51.5, -0.1)], [(59.3, 18.1)], [(50, 0), (52, 5)], COAST_TO_COAST, []]
)
def test_a_map_is_small_enough_to_send_with_its_page(places):
    assert len(gzip.compress(json.dumps(land_around(places)).encode())) < 100_000


def test_the_whole_world_stays_within_8_megabytes():
    assert (
        sum(file.stat().st_size for file in (files("auctions.formats.maps") / "data").iterdir()) < 8_000_000
    )
