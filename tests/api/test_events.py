from django.utils import timezone

from auctions.services.events.delivering import deliver
from tests.receiver import Receiver


def test_polling_the_feed_finds_a_cancellation(world, owner):
    world.contest()
    last = owner.rows("events/")[-1]["id"]
    assert owner.rows(f"events/?after={last}") == []
    world.give_back(world.owner, "A1")
    new = owner.rows(f"events/?after={last}")
    assert [event["id"] for event in new] == list(range(last + 1, last + 1 + len(new)))
    [cancelled] = [event["data"] for event in new if event["type"] == "flight.cancelled"]
    assert owner.get(f"flights/{cancelled['flight']}/")["cancelled_at"]


def test_a_webhook_is_its_users_alone_and_shows_its_secret_once(world, api, owner, settings):
    settings.VERTIPORT_WEBHOOKS_PRIVATE = True
    with Receiver() as receiver:
        made = owner.post("webhooks/", {"url": receiver.url}, 201, key="k")
        receiver.secret, path = made["secret"], f"webhooks/{made['webhook']['id']}/"
        assert owner.post("webhooks/", {"url": receiver.url}, 201, key="k")["secret"] is None
        assert owner.rows("webhooks/") == [made["webhook"]]
        owner.post(path + "test/", status=202)
        deliver(made["webhook"]["id"], timezone.now)
    assert [(row["type"], row["status"]) for row in owner.rows(path + "deliveries/")] == [
        ("webhook.test", 204)
    ]
    for other in map(api, (world.teammate, world.administrator)):
        other.get(path + "deliveries/", 404)
        other.post(path + "test/", status=404)
        other.delete(path, 404)
    owner.delete(path)
    assert owner.rows("webhooks/") == []
