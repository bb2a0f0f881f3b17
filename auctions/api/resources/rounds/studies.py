"""Questions that workers answer about a cleared round, and figures across operators and rounds."""

from collections.abc import Sequence
from typing import Any

from rest_framework import serializers

from auctions import models
from auctions.api.fields import Amount, Id, ModelShape, Moment, Money, Query, Shape
from auctions.api.lists import Polled
from auctions.api.resources.rounds.results import cleared
from auctions.api.views import OVERSEERS, Call, Operation, Resource
from auctions.selectors.studies.reports import Report, round_report, studies
from auctions.selectors.studies.trends import MOST_ROUNDS, trends
from auctions.services.studies.questions import MOST_POINTS
from auctions.services.studies.running import ask


class Study(ModelShape):
    round = serializers.IntegerField(source="round_id")
    parameters = serializers.DictField()
    answer = serializers.DictField(
        allow_null=True, help_text="Null until it is done. Its kind decides its keys."
    )

    class Meta:
        model = models.Study
        fields = (
            *("id", "round", "kind", "title", "parameters", "asked_at", "status", "solves", "solves_done"),
            *("answer", "failure"),
        )


class Parameters(Shape):
    congestion_weights = serializers.ListField(
        child=Amount(max_digits=14, decimal_places=6),
        max_length=MOST_POINTS,
        required=False,
        help_text="For `congestion`.",
    )
    weights = serializers.DictField(
        child=Amount(max_digits=9, decimal_places=6), required=False, help_text="For `weights`, by operator."
    )
    vertiport = serializers.CharField(required=False, help_text="For `stand` and `pad`.")
    aircraft = serializers.CharField(required=False, help_text="For `winning-bid`.")
    route = serializers.CharField(required=False, help_text='For `winning-bid`, such as "1".')


class Question(Shape):
    kind = serializers.ChoiceField(models.Study.Kind.choices)
    parameters = Parameters(required=False)


class StudyFilter(Polled):
    round = Id()
    kind = serializers.ChoiceField(models.Study.Kind.values)
    status = serializers.ChoiceField(models.Study.Status.values)


class Figures(Shape):
    welfare = Amount()
    gap = Money(allow_null=True, help_text="Of a bounded result: the most welfare that it can have missed.")
    revenue = Money()
    requests = serializers.IntegerField(help_text="Aircraft that asked to fly.")
    granted = serializers.IntegerField()
    landing_use = serializers.FloatField(allow_null=True, help_text="The share used. Null if unlimited.")
    stand_use = serializers.FloatField(allow_null=True, help_text="The share used. Null if unlimited.")


class Summary(Figures):
    weighted_bids = Amount()
    bids = Amount()
    congestion = Amount()


class Treatment(Shape):
    operator = serializers.CharField()
    requests = serializers.IntegerField()
    granted = serializers.IntegerField()
    share_granted = serializers.FloatField(allow_null=True)
    mean_delay = serializers.FloatField(allow_null=True, help_text="In slots, from the first choice.")
    charge = Money()
    charge_per_flight = Money(allow_null=True)
    overtaken = serializers.IntegerField(help_text="Reversals of requested order that went against it.")
    overtakes = serializers.IntegerField()


class Fairness(Shape):
    summary = Summary()
    operators = Treatment(source="treatments", many=True)


class TrendPoint(Figures):
    round = serializers.IntegerField(source="round_id")
    starts_at = Moment()
    currency = serializers.CharField()


class Trends(Shape):
    rounds = TrendPoint(many=True, help_text="Oldest first.")


class Latest(Query):
    count = serializers.IntegerField(min_value=1, max_value=MOST_ROUNDS, default=100)


class Studies(Resource):
    @Operation(Study, query=StudyFilter)
    def list(self, call: Call) -> Sequence[models.Study]:
        """List studies, newest first.

        An operator sees only the lowest winning bids of its own routes.
        """
        return self.page(studies(call.user))

    @Operation(Study)
    def read(self, call: Call, study_id: int) -> models.Study:
        """Read a study, with its answer once it is done."""
        return studies(call.user).get(pk=study_id)

    @Operation(Study, body=Question, status=202, heavy=True)
    def ask(self, call: Call, round_id: int) -> models.Study:
        """Ask a worker a question about a cleared round.

        The same question gives the same study. An operator may ask only `winning-bid`, of its own routes.
        """
        return ask(call.user, round_id, call.body["kind"], call.body.get("parameters", {}), now=call.now)

    @Operation(Fairness, OVERSEERS, heavy=True)
    def fairness(self, call: Call, round_id: int) -> Report:
        """Read a round's totals, and how it treated each operator."""
        return round_report(call.user, cleared(call, round_id))

    @Operation(Trends, OVERSEERS, Latest)
    def trends(self, call: Call) -> dict[str, Any]:
        """Read welfare, revenue and use across the latest cleared rounds."""
        return {"rounds": trends(call.user, **call.query)}
