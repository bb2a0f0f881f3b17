import pytest

from auctions.formats.maps import find_towns


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Paris", "Paris, France"),
        ("  paris   france ", "Paris, France"),
        ("Paris, TX", "Paris, Texas, United States"),
        ("Paris, Texas, USA", "Paris, Texas, United States"),
        ("London Canada", "London, Canada"),
        ("Cambridge UK", "Cambridge, United Kingdom"),
        ("sao paulo", "São Paulo, Brazil"),
        ("Ōsaka", "Osaka, Japan"),
        ("大阪市", "Osaka, Japan"),
        ("دبي", "Dubai, United Arab Emirates"),
        ("München", "Munich, Germany"),
        ("lodz", "Łódź, Poland"),
        ("Saint Louis, MO", "St. Louis, Missouri, United States"),
        ("New York", "New York City, New York, United States"),
        ("Kansas City", "Kansas City, Missouri, United States"),
        ("Issy-les", "Issy-les-Moulineaux, France"),
        ("Amsterdm", "Amsterdam, The Netherlands"),
    ],
)
def test_a_city_is_found_as_people_write_it(typed, meant):
    assert str(find_towns(typed)[0]) == meant


def test_a_town_knows_where_it_is_and_namesakes_follow_by_size():
    dallas, *others = find_towns("Dallas")
    assert (dallas.latitude, dallas.longitude) == pytest.approx((32.78, -96.8), abs=0.02)
    assert dallas.time_zone == "America/Chicago"
    assert "Dallas, Oregon, United States" in map(str, others)
    assert dallas.population > others[0].population >= others[-1].population


@pytest.mark.parametrize("typed", ["", " , ", "|", "Xqzzyv", "Osaka, Brazil", "\0", "q " * 5000])
def test_what_is_no_town_finds_none(typed):
    assert find_towns(typed) == []
