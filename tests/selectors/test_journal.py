from auctions.selectors.journal import changes
from auctions.services.rounds import lifecycle


def filings(viewer):
    return [change.subject for change in changes(viewer).filter(action="menu filed")]


def test_a_regulator_learns_who_filed_only_once_the_round_has_closed(world):
    round = world.open()
    world.bid(world.owner, "A1", 5)
    assert (filings(world.regulator), filings(world.administrator)) == ([], [str(round)])
    assert changes(world.regulator).filter(action="round opened", subject=str(round)).exists()
    world.close()
    assert filings(world.regulator) == [str(round)]


def test_the_filings_of_a_round_cancelled_while_open_stay_sealed(world):
    round = world.open()
    world.bid(world.owner, "A1", 5)
    lifecycle.cancel_round(None, round.pk, now=world.now)
    assert (filings(world.regulator), filings(world.administrator)) == ([], [str(round)])
