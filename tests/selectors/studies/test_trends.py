import pytest

from auctions.formats.case_file import write_case
from auctions.selectors.rounds.records import unsealed_case
from auctions.selectors.studies.trends import trends
from auctions.services.rounds.lifecycle import import_round


def test_trends_follow_the_live_rounds_oldest_first(world):
    first = world.contest()
    world.open()
    second = world.clear()
    world.round = import_round(None, write_case(unsealed_case(first)).encode(), "copy", now=world.now)
    world.clear()
    contested, empty = trends(world.regulator)
    assert (contested.round_id, contested.welfare, contested.revenue) == (first.pk, 120, 70)
    assert (contested.share_granted, empty.share_granted) == (0.5, None)
    assert contested.landing_use == pytest.approx(1 / (12 * 7))
    assert contested.stand_use == pytest.approx((4 * 12 - 1) / (12 * 10))
    assert [point.round_id for point in trends(world.regulator, 1)] == [second.pk]
