"""Reports that arrive while a round clears. None fails the round, or buys a refund of what it grants."""


def test_a_no_show_loses_what_the_aircraft_wins_from_where_it_was_bound(queue):
    queue.until(20)
    queue.open()
    queue.bid(queue.owner, "A1", 500, "ROOF", 4, 6)
    queue.close()
    queue.no_show("A1")
    assert (queue.clear().status, queue.round.failure) == ("cleared", "")
    assert (queue.flight("A1").progress(queue.now), queue.flight("A1", 1).own_doing) == ("no-show", True)


def test_so_does_flying_what_was_given_back(queue):
    queue.give_back(queue.owner, "A1")
    queue.until(20)
    queue.open()
    queue.cut(queue.quay, 0, 24, stands=9)
    queue.bid(queue.owner, "A1", 500, "QUAY", 4, 6)
    queue.bid(queue.rival, "B2", 400, "QUAY", 4, 6)
    queue.close()
    queue.report("A1", off=20)
    queue.clear()
    assert (queue.flight("A1", 1).own_doing, queue.owes(queue.alto)) == (True, 70 + 400)


def test_a_delayed_flight_that_gives_way_takes_the_next_with_it_at_its_own_cost(queue):
    queue.give_back(queue.rival, "B1")
    queue.open()
    queue.bid(queue.rival, "B2", 5, "QUAY", 5, 7)
    queue.bid(queue.owner, "A1", 500, "ROOF", 9, 11)
    queue.close()
    queue.delay("A1", 20)
    queue.clear()
    assert [queue.flight("A1", number).own_doing for number in (0, 1)] == [True, True]
