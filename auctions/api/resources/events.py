"""The caller's feed of events, and its webhooks."""

from collections.abc import Sequence
from typing import Any

from rest_framework import serializers

from auctions import models
from auctions.api.fields import Id, ModelShape, Moment, Shape
from auctions.api.lists import Paged
from auctions.api.views import Call, Operation, Resource
from auctions.selectors.events import events, webhooks
from auctions.services.events import webhooks as services
from auctions.services.events.pruning import require_kept

TYPES = [type.value for type in models.Event.Type]


class Event(Shape):
    id = serializers.IntegerField(source="number", help_text="From 1 in each feed, without gaps.")
    type = serializers.CharField(help_text=f"One of {', '.join(TYPES)}. Pass over any that you do not know.")
    timestamp = Moment(source="happened_at")
    data = serializers.DictField(help_text="The IDs, codes and times concerned. Never an amount.")  # type: ignore[assignment]


class EventFilter(Paged):
    after = Id(source="number__gt", help_text="The ID of the last event that you have handled.")
    since = Moment(source="happened_at__gte")
    type = serializers.ChoiceField(TYPES)


class NewWebhook(Shape):
    url = serializers.CharField(max_length=500)


class Webhook(ModelShape):
    state = serializers.ChoiceField(["working", "retrying", "stopped"])
    waiting = serializers.IntegerField(help_text="Events that it has yet to take.")

    class Meta:
        model = models.Webhook
        fields = ("id", "url", "created_at", "state", "waiting", "retry_at", "test_asked_at")


class IssuedWebhook(Shape):
    webhook = Webhook()
    secret = serializers.CharField(allow_null=True, help_text="Shown this once. Null in a repeated answer.")


class Delivery(ModelShape):
    class Meta:
        model = models.Delivery
        fields = ("event", "type", "sent_at", "milliseconds", "status", "fault")


class Events(Resource):
    @Operation(Event, query=EventFilter)
    def list(self, call: Call) -> Sequence[models.Event]:
        """List what has happened that concerns you, oldest first.

        No event ever appears before one that you have read, so polling with `after` misses none.
        """
        require_kept(call.user, call.query.get("number__gt", 0))
        return self.page(events(call.user))


class Webhooks(Resource):
    @Operation(Webhook, query=Paged)
    def list(self, call: Call) -> Sequence[models.Webhook]:
        """List your webhooks."""
        return self.page(webhooks(call.user))

    @Operation(IssuedWebhook, body=NewWebhook, status=201)
    def add(self, call: Call) -> dict[str, Any]:
        """Have your events sent to an address, from now on."""
        webhook = services.add_webhook(call.user, call.body["url"], now=call.now)
        return {"webhook": webhook, "secret": webhook.secret}

    @Operation(Webhook)
    def read(self, call: Call, webhook_id: int) -> models.Webhook:
        """Read one of your webhooks."""
        return webhooks(call.user).get(pk=webhook_id)

    @Operation()
    def remove(self, call: Call, webhook_id: int) -> None:
        """Remove one of your webhooks."""
        services.remove_webhook(call.user, webhook_id, now=call.now)

    @Operation(Webhook, status=202, heavy=True)
    def test(self, call: Call, webhook_id: int) -> models.Webhook:
        """Have a `webhook.test` sent. If it is taken, a webhook that was retrying or stopped goes on."""
        return services.ask_for_test(call.user, webhook_id, now=call.now)

    @Operation(Delivery, query=Paged)
    def deliveries(self, call: Call, webhook_id: int) -> Sequence[models.Delivery]:
        """List the attempts of the last seven days, newest first."""
        return self.page(webhooks(call.user).get(pk=webhook_id).deliveries.all())
