"""Choosing among the places of a published list."""

from django.core.files.uploadedfile import SimpleUploadedFile

from auctions.models import Vertiport
from tests import published

PADS = [("H1", "<b>One</b>", 37.7, -122.2), ("H2", "Two", 37.6, -122.1), ("H3", "Three", 37.5, -122.1)]
USUAL = {"arrivals": "1", "departures": "1", "stands": "2"}


def upload(desk, data, **fields):
    return desk("upload").press("Preview", file=SimpleUploadedFile("places", data), **fields)


def new():
    rows = Vertiport.objects.filter(code__startswith="H").order_by("code")
    return list(rows.values_list("code", "arrivals", "stands"))


def test_only_what_is_ticked_is_saved_once_its_capacities_are_given(desk):
    page = upload(desk, published.ourairports([*PADS, ("H4", "Gone", 37.4, -122.1, "closed")]))
    assert "<b>One" not in page.html
    page = page.press("Save 3 places", keep=["H1", "H2"], arrivals="1", **{"stands-H1": "unlimited"})
    assert "Give a number, or “unlimited”, for H1, H2." in page.text
    assert "Give at most 10,000" in page.press("Save 2 places", departures="10001").text
    assert "Tick at least one" in page.press("Save 2 places", keep=[]).text
    assert new() == []
    page.press("Save 2 places", departures="1", stands="2")
    assert new() == [("H1", 1, None), ("H2", 1, 2)]


def test_a_second_upload_adds_the_rest_and_keeps_the_capacities(desk):
    data = published.collection(
        *(published.feature([east, north], name=code) for code, _, north, east in PADS)
    )
    upload(desk, data).press("Save 3 places", keep=["H1"], **USUAL)
    upload(desk, data).press("Save 2 places", **USUAL | {"stands": "5"})
    assert new() == [("H1", 1, 2), ("H2", 1, 5), ("H3", 1, 5)]


def test_swapped_coordinates_are_marked_and_can_be_swapped_back(desk):
    Vertiport.objects.update(latitude=48.8, longitude=2.3)
    page = upload(desk, published.kml([("H1", "One", 2.35, 48.86), ("H2", "Two", 48.9, 2.4)]))
    assert "seem to be swapped for H1." in page.text
    page.press("Save 2 places", swap=["H1"], **USUAL)
    assert Vertiport.objects.values_list("latitude", "longitude").get(code="H1") == (48.86, 2.35)


def test_an_unknown_city_is_said_beside_its_field(desk):
    page = upload(desk, published.geojson(), near="Qqqqzz")
    assert list(page.context["form"].errors) == ["near"]
