import pytest

from auctions.formats.sheets.places import read_places
from auctions.models import Change, Vertiport
from auctions.services.errors import RefusedError
from auctions.services.network.editing import save_places
from auctions.services.network.place_sheets import import_places, preview_places


def preview(*rows):
    return preview_places(None, read_places("\n".join(["Code,Name,Lat,Lon", *rows]).encode()))


def test_more_places_than_the_market_holds_are_refused_in_the_preview(world):
    with pytest.raises(RefusedError, match=r"at most 2,000 vertiports. It has 3, and the file adds 1,998"):
        preview("pier,Pier,1,2", *(f"V{n},Pad {n},1,2" for n in range(1998)))


def test_twin_names_are_refused_in_the_preview(world):
    with pytest.raises(RefusedError) as refusal:
        preview("A,North Pad,1,2", "B,north  pad,1,2", "C,Qu ay,1,2")
    assert str(refusal.value).splitlines() == [
        "row 3, column Name: Row 2 has the same name.",
        "row 4, column Name: This name is taken.",
    ]


def test_many_new_places_need_no_query_for_each_and_each_is_logged(world, django_assert_max_num_queries):
    with django_assert_max_num_queries(100):
        import_places(None, preview(*(f"V{n},Pad {n},1,2" for n in range(300))), now=world.now)
    logged = Change.objects.filter(action="vertiport added", after__latitude=1)
    assert logged.count() == Vertiport.objects.filter(latitude=1).count() == 300


@pytest.mark.parametrize(
    ("code", "name", "message"),
    [
        ("a", "South Pad", "a, code: A vertiport or sector already"),
        ("B", "northpad", "B, name: This name is"),
    ],
)
def test_places_saved_together_are_no_twins_of_each_other(world, code, name, message):
    spot = {"latitude": 1, "longitude": 2}
    places = [(Vertiport, "A", spot | {"name": "North Pad"}), (Vertiport, code, spot | {"name": name})]
    with pytest.raises(RefusedError, match=message):
        save_places(None, places, now=world.now)


def test_a_name_that_one_row_gives_up_is_free_for_the_next(world):
    new = {"name": "Pier", "latitude": 1, "longitude": 2}
    save_places(None, [(Vertiport, "PIER", {"name": "Old Pier"}), (Vertiport, "NEW", new)], now=world.now)
    assert Vertiport.objects.get(name="Pier").code == "NEW"


def test_a_stored_twin_cannot_take_the_very_name_of_the_other(world):
    Vertiport.objects.filter(code="QUAY").update(name="Pi er")
    with pytest.raises(RefusedError, match="This name is taken"):
        save_places(None, [(Vertiport, "QUAY", {"name": "pier"})], now=world.now)
