import threading
from datetime import timedelta

import pytest
from django.db import connection, transaction

from auctions.models import Event
from auctions.selectors.events import events, newest_number
from auctions.services.errors import ConflictError
from auctions.services.events.feed import announce
from auctions.services.events.pruning import prune, require_kept
from auctions.services.rounds import lifecycle
from tests.world import World


def since(user, number):
    return list(events(user).filter(number__gt=number))


def test_a_feed_has_no_gaps_and_nothing_of_a_rivals(world):
    world.contest()
    world.give_back(world.owner, "A1")
    for user in (world.owner, world.rival, world.regulator):
        assert [event.number for event in events(user)] == list(range(1, newest_number(user) + 1))
    assert not [event for event in events(world.rival) if "A1" in event.data.values()]
    cancelled = events(world.owner).get(type="flight.cancelled").data
    assert cancelled["flight"] == world.grant("A1").flights.get().pk
    assert cancelled.items() > events(world.regulator).get(type="flight.cancelled").data.items()


def test_every_end_of_a_round_is_told(world):
    first, start = world.open(), newest_number(world.rival)
    lifecycle.fail_round(world.close(), "Too slow.", now=world.now)
    lifecycle.cancel_round(None, first.pk, now=world.now)
    told = [(event.type, event.data) for event in since(world.rival, start) if "round." in event.type]
    assert told == [(f"round.{end}", {"round": first.pk}) for end in ("closed", "failed", "cancelled")]


def test_a_slow_transaction_cannot_be_overtaken(transactional_db):
    """With plain IDs the second would be read first, and a reader would then ask for what follows it."""
    world = World()
    start = newest_number(world.owner)

    def second():
        announce(Event.Type.ROUND_CLOSED, {"round": 2}, now=world.now)
        connection.close()

    quick = threading.Thread(target=second)
    with transaction.atomic():
        announce(Event.Type.ROUND_CLOSED, {"round": 1}, now=world.now)
        quick.start()
        quick.join(0.3)
        assert quick.is_alive()
    quick.join()
    assert [(e.number - start, e.data["round"]) for e in since(world.owner, start)] == [(1, 1), (2, 2)]


def test_numbers_go_on_after_pruning_and_a_late_reader_is_told(world):
    world.contest()
    last = newest_number(world.owner)
    prune(world.now + timedelta(days=29))
    require_kept(world.owner, 1)
    prune(world.now + timedelta(days=31))
    world.open()
    assert [event.number for event in events(world.owner)] == [last, last + 1]
    require_kept(world.owner, last - 1)
    with pytest.raises(ConflictError, match=f"those before {last} are gone"):
        require_kept(world.owner, last - 2)
