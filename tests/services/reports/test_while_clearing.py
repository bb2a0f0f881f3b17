"""Reports that arrive while a round clears. None fails the round, or buys a refund of what it grants."""


def test_a_no_show_loses_what_the_aircraft_wins_from_where_it_was_bound(queue):
    queue.until(20)
    queue.open()
    queue.bid(queue.owner, "A1", 500, "ROOF", 4, 6)
    queue.close()
    queue.no_show("A1")
    assert (queue.clear().status, queue.round.failure) == ("cleared", "")
    assert (queue.flight("A1").progress(queue.now), queue.flight("A1", 1).own_doing) == ("no-show", True)
