import pytest

from auctions.formats.coordinates import read_degrees
from auctions.formats.errors import FormatError

FERRY = 37 + 47 / 60 + 44 / 3600


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        *(
            (text, FERRY)
            for text in ("37°47\u203244″N", "N 37° 47' 44\"", "37 47 44", "37-47-44.0N", "374744N")
        ),
        *((text, -FERRY) for text in ("37º47’44’’s", "-37:47:44", "S37°47,733333'", "3747.733333S")),
        ("N37.79", 37.79),
        ("−0°30'", -0.5),
        ("1e-05", 0.00001),
    ],
)
def test_latitudes(text, degrees):
    assert read_degrees(text, "latitude") == pytest.approx(degrees, abs=1e-7)


@pytest.mark.parametrize("text", ["122°23\u203237″W", "W122.393611", "1222337W", "-122,393611°"])
def test_longitudes(text):
    assert read_degrees(text, "longitude") == pytest.approx(-122.393611, abs=1e-6)


@pytest.mark.parametrize(
    "text",
    ["", "nan", "-37.79S", "N37.79N", "37.79W", "37°60'", "37°47.5'10\"", "90°01'N", "3747", "37.47.44"],
)
def test_what_is_no_latitude(text):
    with pytest.raises(FormatError, match="is not a latitude from -90 to 90"):
        read_degrees(text, "latitude")
