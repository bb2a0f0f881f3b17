import json
import re
import runpy
from importlib.util import find_spec

import pytest
from django.core.exceptions import ImproperlyConfigured, PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile

from auctions.formats.maps import Drawing
from auctions.models import Change, MapLayer, Role, User
from auctions.services.network import layers
from tests.maps import feature, geojson, picture, square, tile_file
from vertiport_site import checks, environment

PARK = geojson(feature("Polygon", [square(-122.4, 37.7, 0.1)], name="Park"))


def add(desk, data=PARK, **fields):
    fields = {"name": "Parks", "file": SimpleUploadedFile("parks.geojson", data), **fields}
    return desk("layers").press("Add layer", **fields)


def ground(client, path="/desk/trips/new/"):
    return json.loads(re.search(r'id="map-settings"[^>]*>(.*?)</script>', client.get(path).text)[1])


def middle(page):
    home = page.context["map"]["home"]
    return tuple(round(sum(corner[axis] for corner in home) / 2, 1) for axis in ("latitude", "longitude"))


def test_a_search_moves_the_map_and_offers_the_namesakes(desk):
    page = desk("network", city="paris")
    assert "The map shows Paris, France" in page.text
    assert "Paris, Texas, United States" in page.text
    assert middle(page) == (48.9, 2.3)
    [upload] = re.findall(r'href="([^"]*)">Upload a file', page.html)
    assert 'name="near" value="Paris, France"' in desk.client.get(upload).text
    [match] = re.findall(r'match=(\d)"[^>]*>Paris, Texas', page.html)
    assert middle(desk("add-vertiport", city="paris", match=match)) == (33.7, -95.6)


@pytest.mark.parametrize("match", ["99", "-1", "x"])
def test_a_match_that_is_none_means_the_likeliest(desk, match):
    assert middle(desk("network", city="paris", match=match)) == (48.9, 2.3)


def test_an_unknown_city_says_so_and_stays_text(desk):
    page = desk("network", city="<b>Xqzzyv")
    assert "No town is known as “&lt;b&gt;Xqzzyv”" in page.html
    assert page.context["map"]["home"] is None


def test_an_empty_market_starts_from_the_search_and_hears_of_its_time_zone(db, client_for):
    client = client_for(User.objects.create(username="first", role=Role.ADMINISTRATOR))
    assert "Where is your market?" in client.get("/administration/network/").text
    assert "Osaka keeps the time of Asia/Tokyo" in client.get("/administration/network/?city=Osaka").text


def test_a_layer_reaches_every_user_until_it_is_removed(desk, world, client_for):
    assert "Parks is on every map" in add(desk, credit="© The city").text
    operator = client_for(world.owner)
    [layer] = ground(operator)["layers"]
    assert (layer["name"], layer["credit"]) == ("Parks", "© The city")
    assert operator.get(layer["url"]).json()["names"] == [["Park", -122.35, 37.75]]
    assert client_for(None).get(layer["url"]).status_code == 302

    assert "Parks is removed" in desk("layers").press("Remove").text
    assert ground(operator)["layers"] == []
    assert operator.get(layer["url"]).status_code == 404
    logged = Change.objects.filter(subject="Parks").values_list("action", flat=True)
    assert sorted(logged) == ["map layer added", "map layer removed"]


def test_a_refused_layer_says_why_and_stores_nothing(desk, monkeypatch):
    add(desk)
    assert "feature 1: 652000, 6862000 is no" in add(desk, geojson(feature("Point", [652000, 6862000]))).text
    assert "This name is taken" in add(desk, name="PARKS").text
    monkeypatch.setattr(layers, "MAX_LAYERS", 1)
    assert "Remove one first" in add(desk, name="More").text
    assert MapLayer.objects.count() == 1


def test_a_layer_far_from_the_network_draws_a_warning(desk):
    assert "far from the network" not in add(desk).text
    page = add(desk, geojson(feature("Point", [48.85, 2.35])), name="Swapped")
    assert "Swapped lies far from the network, at about latitude 2.4 and longitude 48.9" in page.text


def test_only_an_administrator_changes_layers(world):
    drawing = Drawing(points=[[0, 0]])
    layer = layers.add_layer(None, {"name": "Kept"}, drawing, now=world.now)
    for user in (world.owner, world.regulator):
        with pytest.raises(PermissionDenied):
            layers.add_layer(user, {"name": "Mine"}, drawing, now=world.now)
        with pytest.raises(PermissionDenied):
            layers.remove_layer(user, layer.pk, now=world.now)


def test_a_file_of_tiles_is_served_to_users_alone(world, client_for, settings, tmp_path):
    red = picture(255, 0, 0)
    settings.VERTIPORT_TILES = tile_file(tmp_path / "city.mbtiles", {(3, 1, 4): red}, attribution="© City")
    client = client_for(world.owner)
    tiles = ground(client)["tiles"]
    assert (tiles["credit"], tiles["min_zoom"], tiles["max_zoom"]) == ("© City", 3, 3)
    found = client.get(address := tiles["url"].format(z=3, x=1, y=3))
    assert (found.content, found["Content-Type"]) == (red, "image/png")
    assert client.get(tiles["url"].format(z=3, x=1, y=4)).status_code == 204
    assert client_for(None).get(address).status_code == 302
    assert checks.tiles_can_be_read() == []


def test_a_lost_file_of_tiles_leaves_the_built_in_map_and_says_why(desk, settings, tmp_path):
    settings.VERTIPORT_TILES = tmp_path / "gone.mbtiles"
    assert ground(desk.client, "/administration/network/")["tiles"] is None
    assert desk.client.get("/maps/tiles/0/0/0/").status_code == 204
    assert "gone.mbtiles: it cannot be opened" in desk("layers").text
    [warning] = checks.tiles_can_be_read()
    assert "gone.mbtiles: it cannot be opened" in warning.msg


@pytest.mark.parametrize(
    ("value", "origins"),
    [
        ("", []),
        ("city.mbtiles", []),
        ("https://{s}.tiles.example.org/{z}/{x}/{y}{r}.png?key=k", ["https://a.tiles.example.org"]),
        ("http://127.0.0.1:8170/{z}/{x}/{-y}", ["http://127.0.0.1:8170"]),
    ],
)
def test_the_policy_lets_pictures_alone_come_from_the_tile_server_alone(
    monkeypatch, settings, value, origins
):
    monkeypatch.setenv("VERTIPORT_TILES", value)
    policy = runpy.run_path(find_spec("vertiport_site.settings").origin)["CONTENT_SECURITY_POLICY"][
        "DIRECTIVES"
    ]
    usual = settings.CONTENT_SECURITY_POLICY["DIRECTIVES"]
    assert policy == usual | {"img-src": ["'self'", "data:", "blob:", *origins]}


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("http://example.org/{z}/{x}/{y}", "must start with https://"),
        ("example.org/{z}/{x}/{y}", "must start with https://"),
        ("https://example.org/secret", "must hold {z}, {x} and {y}"),
        ("https://example.org/{z}/{x}/{y}?key={secret}", "nothing else in braces"),
        ("https://me:secret@example.org/{z}/{x}/{y}", "no user or password"),
        ("https://example.org; script-src */{z}/{x}/{y}", "name its server plainly"),
        ("https://{z}.example.org/{x}/{y}", "name its server plainly"),
    ],
)
def test_an_address_that_cannot_work_stops_the_start(monkeypatch, value, cause):
    monkeypatch.setenv("VERTIPORT_TILES", value)
    with pytest.raises(ImproperlyConfigured, match=re.escape(cause)) as refusal:
        environment.tiles(secure=True)
    assert "secret" not in str(refusal.value)
