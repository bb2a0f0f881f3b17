import json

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


def test_a_city_is_small():
    assert len(json.dumps(land_around(BAY))) < 30_000
