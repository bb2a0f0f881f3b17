"""Published lists of places, uploaded as they are."""

from auctions.models import Sector, Vertiport
from auctions.services.network.editing import save_place
from tests import published

BAY = [
    ("US-1", "Pier", 37.7, -122.2),
    ("US-2", "Old Field", 37.6, -122.1, "closed"),
    ("US-3", "Far", 34, -118),
]


def test_a_list_is_previewed_narrowed_and_given_capacities(administrator):
    def upload(query, status=200):
        return administrator.post(f"sheets/network/?{query}", published.ourairports(BAY), status)

    answer = upload("preview=true&arrivals=1&departures=1")
    assert answer["added"] == ["US-1", "US-3"]
    assert answer["warnings"] == [
        "These share a name with another place, so each has its code added: US-1.",
        "These have closed, and were left out: US-2.",
        "Far from all other places: US-3 (559 km).",
        "With no `stands` given, there is no limit on them at US-1, US-3.",
    ]
    assert upload("preview=true&near=San Francisco")["added"] == ["US-1"]
    assert "The file has no US-9" in str(upload("only=US-9", 400))
    assert Vertiport.objects.count() == 3
    assert upload("only=us-2,US-1&stands=3")["added"] == ["US-1", "US-2"]
    assert upload("only=US-1,US-2&stands=9")["changed"] == []
    assert Vertiport.objects.values_list("name", "stands").get(code="US-1") == ("Pier (US-1)", 3)


def test_the_markets_own_export_uploads_again(world, administrator):
    save_place(None, Sector, "NARROWS", {"radius_km": 0.5}, now=world.now)
    save_place(None, Vertiport, "ROOF", {"stands": None}, now=world.now)
    exported = administrator.send("GET", f"rounds/{world.contest().pk}/exports/flights.geojson").content
    answer = administrator.post("sheets/network/", exported)
    assert (answer["added"], answer["changed"]) == ([], [])
    assert answer["warnings"] == ["Features that were not read, as they are flights: 1."]
    fields = "latitude", "longitude", "arrivals", "departures", "stands"
    before = (
        list(Vertiport.objects.filter(code="ROOF").values(*fields)),
        Sector.objects.values("traffic", "radius_km").get(),
    )
    Vertiport.objects.filter(code="ROOF").delete(), Sector.objects.all().delete()
    assert administrator.post("sheets/network/", exported) == answer | {"added": ["ROOF", "NARROWS"]}
    assert before == (
        list(Vertiport.objects.filter(code="ROOF").values(*fields)),
        Sector.objects.values("traffic", "radius_km").get(),
    )
