"""Capacity over time: rules, rolling limits, and what is used and free."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from rest_framework import serializers

from auctions import models
from auctions.api.fields import ByCode, Code, Many, ModelShape, Moment, Query, Shape, Weekdays
from auctions.api.lists import Paged
from auctions.api.previews import Deciding
from auctions.api.resources.market import RESOURCES
from auctions.api.views import ADMINISTRATORS, Call, Operation, Resource
from auctions.formats.errors import Problem
from auctions.mechanism import case
from auctions.selectors.bidding.free_capacity import FreeCapacity
from auctions.selectors.market.terms import get_market
from auctions.selectors.network.by_slot import current_rules
from auctions.selectors.network.capacity import CapacityUse
from auctions.selectors.rounds.lookup import rounds
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.network import editing

MAX_RULES = 200
MAX_SLOTS_SHOWN = 300
FURTHEST_AHEAD = timedelta(days=366)


class Rule(ModelShape):
    """For one vertiport or one sector; either a daily pattern, or from `starts_at` to `ends_at`.

    A range of time beats a daily pattern. Among rules of one kind, the lowest capacity holds.
    """

    vertiport = ByCode(queryset=models.Vertiport.objects.all(), required=False, allow_null=True)
    sector = ByCode(queryset=models.Sector.objects.all(), required=False, allow_null=True)
    weekdays = Weekdays(
        required=False, min_length=1, max_length=7, help_text="Of a pattern. 1 is Monday. By default all."
    )
    closure = serializers.IntegerField(source="closure_id", read_only=True, allow_null=True)

    class Meta:
        model = models.CapacityRule
        fields = (
            *("id", "vertiport", "sector", "arrivals", "departures", "stands", "traffic"),
            *("daily_from", "daily_until", "weekdays", "starts_on", "ends_on"),
            *("starts_at", "ends_at", "reason", "closure"),
        )


class Rules(Shape):
    rules = Many(Rule, 1, MAX_RULES)


class RuleFilter(Paged):
    vertiport = Code(source="vertiport__code")
    sector = Code(source="sector__code")


class Limit(ModelShape):
    """At most `maximum` movements at these vertiports together, in any `window_minutes`."""

    vertiports = ByCode(queryset=models.Vertiport.objects.all(), many=True, allow_empty=False)

    class Meta:
        model = models.RollingLimit
        fields = ("id", "name", "vertiports", "movements", "window_minutes", "maximum")


class SeriesFilter(Query):
    place = Code(help_text="A vertiport or a sector.")
    resource = serializers.ChoiceField(RESOURCES)


class UseFilter(SeriesFilter):
    starts_at = Moment(help_text="Up to a year ahead. If left out or past, it is the next slot.")
    slots = serializers.IntegerField(min_value=1, max_value=MAX_SLOTS_SHOWN, default=24)


class Series(Shape):
    resource = serializers.ChoiceField(RESOURCES)
    place = Code()


class UseSeries(Series):
    capacity = serializers.ListField(
        child=serializers.IntegerField(allow_null=True), help_text="For each slot. Null is unlimited."
    )
    used = serializers.ListField(child=serializers.IntegerField())


class FreeSeries(Series):
    free = serializers.ListField(
        child=serializers.IntegerField(allow_null=True), help_text="For each slot. Null is unlimited."
    )


class Use(Shape):
    starts_at = Moment(source="grid.starts_at")
    slot_minutes = serializers.IntegerField(source="grid.slot_minutes")
    series = UseSeries(many=True)


class Free(Use):
    series = FreeSeries(many=True)  # type: ignore[assignment]


class Capacity(Resource):
    @Operation(Use, query=UseFilter, heavy=True)
    def use(self, call: Call) -> dict[str, Any]:
        """Read capacity against granted use, slot by slot."""
        start = max(call.query.get("starts_at", call.now), call.now)
        if start > call.now + FURTHEST_AHEAD:
            raise RefusedError([Problem("starts_at", "Give a time within a year.")])
        use = CapacityUse(get_market(), start, call.query["slots"])
        series = [
            {
                "resource": resource,
                "place": place,
                "capacity": [load.capacity for load in loads],
                "used": [load.used for load in loads],
            }
            for resource, place in _chosen(call, use)
            for loads in [use.series(resource, place).loads]
        ]
        return {"grid": use.grid, "series": series}

    @Operation(Free, query=SeriesFilter)
    def free(self, call: Call, round_id: int) -> dict[str, Any]:
        """Read what the open round has to give: its capacities, less parked aircraft and earlier grants."""
        round = rounds(call.user).get(pk=round_id)
        if round.status != models.Round.Status.OPEN:
            raise ConflictError(f"{round} is {round.status}, not open.")
        free = FreeCapacity(round)
        series = [
            {"resource": r, "place": place, "free": free.by_slot(r, place)}
            for r, place in _chosen(call, free)
        ]
        return {"grid": round.grid, "series": series}


def _chosen(call: Call, source: CapacityUse | FreeCapacity) -> Sequence[tuple[case.Resource, str]]:
    return [
        (resource, place)
        for resource in case.Resource
        for place in source.places(resource)
        if (call.query.get("resource", resource), call.query.get("place", place)) == (resource, place)
    ]


class CapacityRules(Resource):
    @Operation(Rule, query=RuleFilter)
    def list(self, call: Call) -> Sequence[models.CapacityRule]:
        """List the daily patterns, and the overrides that have not ended."""
        return self.page(current_rules(call.now))

    @Operation(Rule)
    def read(self, call: Call, rule_id: int) -> models.CapacityRule:
        """Read a rule."""
        return models.CapacityRule.objects.get(pk=rule_id)

    @Operation(Rule, ADMINISTRATORS, Deciding, Rule, status=201)
    def add(self, call: Call) -> models.CapacityRule:
        """Add a cut, a closure or a curfew.

        One over a range of time with no arrivals and no departures joins the closure of its reason and times.
        """
        return editing.add_rule(call.user, call.body, **call.deciding)

    @Operation(Rules, ADMINISTRATORS, Deciding, Rules, status=201)
    def add_many(self, call: Call) -> dict[str, Any]:
        """Add many rules with one preview, all or none."""
        return {"rules": editing.add_rules(call.user, call.body["rules"], **call.deciding)}

    @Operation(roles=ADMINISTRATORS, query=Deciding)
    def remove(self, call: Call, rule_id: int) -> None:
        """Lift a rule.

        An override that has begun ends now instead, so that the day's replay still shows it.
        """
        editing.remove_rule(call.user, rule_id, **call.deciding)


class RollingLimits(Resource):
    @Operation(Limit, query=Paged)
    def list(self, call: Call) -> Sequence[models.RollingLimit]:
        """List rolling limits."""
        return self.page(models.RollingLimit.objects.prefetch_related("vertiports"))

    @Operation(Limit)
    def read(self, call: Call, limit_id: int) -> models.RollingLimit:
        """Read a rolling limit."""
        return models.RollingLimit.objects.get(pk=limit_id)

    @Operation(Limit, ADMINISTRATORS, Deciding, Limit, status=201)
    def add(self, call: Call) -> models.RollingLimit:
        """Add a rolling limit."""
        return editing.save_limit(call.user, None, call.body.pop("vertiports"), call.body, **call.deciding)

    @Operation(Limit, ADMINISTRATORS, Deciding, Limit)
    def change(self, call: Call, limit_id: int) -> models.RollingLimit:
        """Change a rolling limit."""
        vertiports = call.body.pop(
            "vertiports", [*models.RollingLimit.objects.get(pk=limit_id).vertiports.all()]
        )
        return editing.save_limit(call.user, limit_id, vertiports, call.body, **call.deciding)

    @Operation(roles=ADMINISTRATORS, slow=True)
    def remove(self, call: Call, limit_id: int) -> None:
        """Lift a rolling limit."""
        editing.remove_limit(call.user, limit_id, now=call.now)
