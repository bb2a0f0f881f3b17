import pytest

from auctions.formats.sheets.places import read_places
from auctions.services.errors import RefusedError
from auctions.services.network.place_sheets import preview_places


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
