import pytest


@pytest.fixture
def changed(desk):
    desk("place", "QUAY").press("Save", stands="", arrivals=3)
    desk("closure", place="ROOF").press("Save", ends_at="2027-03-04T12:00", reason="Fog")


def test_it_shows_before_and_after_in_words_and_local_time(desk, changed):
    text = desk("log").text
    for words in (
        "administrator Vertiport changed Quay",
        "arrivals: 1 → 3",
        "stands: 2 → unlimited",
        "ends at: 12:00",
    ):
        assert words in text


@pytest.mark.parametrize(
    ("query", "actions"),
    [
        ({"who": "(people)"}, ["capacity rule added", "vertiport changed"]),
        ({"who": "(market)", "subject": "quay"}, ["vertiport added"]),
        ({"who": "administrator", "action": "vertiport changed"}, ["vertiport changed"]),
        ({"subject": "fog", "since": "2027-03-04", "until": "2027-03-04"}, ["capacity rule added"]),
        ({"until": "2027-03-03"}, []),
        ({"since": "2027-03-05"}, []),
        ({"until": "9999-12-31"}, []),
    ],
)
def test_filters(desk, changed, query, actions):
    assert [change.action for change in desk("log", **query).context["page"]] == actions
