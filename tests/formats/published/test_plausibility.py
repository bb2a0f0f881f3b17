import pytest

from auctions.formats.published import Doubt, doubts
from auctions.mechanism.case.geometry import Point

CITIES = {
    "Europe/Paris": (48.86, 2.35),
    "America/Sao_Paulo": (-23.55, -46.63),
    "Asia/Dubai": (25.2, 55.27),  # swapped, it lies among the towns of Lithuania
    "Africa/Cairo": (30.04, 31.24),  # and this in Alexandria
    "America/Chicago": (32.78, -96.8),
}


def around(north, east):
    return {
        code: Point(north + step, east - step) for code, step in zip("ABC", (0, 0.05, -0.05), strict=True)
    }


def swapped(points):
    return {code: Point(*reversed(point)) for code, point in points.items()}


@pytest.mark.parametrize("zone", CITIES)
def test_a_citys_places_raise_no_doubt(zone):
    assert doubts(around(*CITIES[zone]), [], zone) == doubts(around(*CITIES[zone]), [], "UTC") == {}


@pytest.mark.parametrize("zone", list(CITIES)[:3])
def test_a_whole_file_that_is_swapped_shows_with_or_without_a_network(zone):
    points, all_three = around(*CITIES[zone]), dict.fromkeys("ABC", Doubt(swapped=True))
    assert doubts(swapped(points), [], zone) == doubts(swapped(points), [points["A"]]) == all_three


def test_strays_are_told_from_swapped_points():
    points = around(48.86, 2.35) | {
        "S": Point(2.3, 48.9),
        "T": Point(2.31, 48.91),
        "LYON": Point(45.76, 4.84),
    }
    assert doubts(points, []) == {"S": Doubt(swapped=True), "T": Doubt(swapped=True), "LYON": Doubt(km=386)}


@pytest.mark.parametrize("order", [1, -1])
def test_of_two_points_the_one_in_the_sea_is_the_swapped_one(order):
    points = dict([("GOOD", Point(48.86, 2.35)), ("BAD", Point(2.3, 48.9))][::order])
    assert doubts(points, []) == {"BAD": Doubt(swapped=True)}
