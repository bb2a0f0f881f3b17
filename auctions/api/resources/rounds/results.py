"""What a round gave, and the means to check it."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.http import HttpResponse, JsonResponse
from rest_framework import serializers

from auctions import models
from auctions.api.downloads import media_types
from auctions.api.fields import Amount, Day, Money, Shape
from auctions.api.legs import Leg
from auctions.api.lists import Paged
from auctions.api.parsers import MAX_FILE_BYTES
from auctions.api.previews import file_warnings
from auctions.api.views import OVERSEERS, Call, Operation, Resource
from auctions.downloads import download
from auctions.formats.text import decode, encoding_warnings
from auctions.selectors.bidding.menus import published_receipts
from auctions.selectors.replay.one_round import round_replay
from auctions.selectors.replay.whole_day import day_replay
from auctions.selectors.rounds.exports import EXPORTS, export
from auctions.selectors.rounds.lookup import rounds
from auctions.selectors.rounds.records import outcomes
from auctions.selectors.rounds.results import RoundView, round_view
from auctions.selectors.rounds.verification import verify_file, verify_round
from auctions.services.errors import ConflictError

JSON = "application/json"


class Grant(Shape):
    aircraft = serializers.CharField()
    operator = serializers.CharField()
    origin = serializers.CharField(allow_null=True)
    legs = Leg(many=True)
    reservation = serializers.IntegerField(allow_null=True, help_text="Null in an imported round.")
    route = serializers.CharField(allow_null=True, help_text="Its number on the menu. Null for a rival's.")
    bid = Money(allow_null=True, help_text="Null for a rival's.")


class ExactCharge(Shape):
    """The range in which the charge would lie, had every solve been proven."""

    least = Money()
    most = Money()

    def to_representation(self, ends: tuple[Decimal, Decimal]) -> dict[str, Any]:
        return super().to_representation({"least": ends[0], "most": ends[1]})


class Charge(Shape):
    operator = serializers.CharField(source="operator.id")
    won_bids = Money(help_text="Its granted bids, and the stay values of its aircraft that stay.")
    amount = Money(source="charge", help_text="Negative is a payment to the operator.")
    exact = ExactCharge(allow_null=True, help_text="Null unless the result is bounded.")


class Totals(Shape):
    welfare = Amount()
    congestion = Amount(help_text="Before the congestion weight.")
    revenue = Money()


class Result(Shape):
    round = serializers.IntegerField(source="round.pk")
    status = serializers.ChoiceField(["optimal", "bounded", "unproven"])
    gap = Money(source="round.gap", allow_null=True, help_text="If bounded, the most welfare that it missed.")
    currency = serializers.CharField(source="round.currency")
    digest = serializers.CharField(source="round.digest")
    grants = Grant(many=True)
    refused = serializers.ListField(
        child=serializers.CharField(), help_text="Aircraft that asked to fly, and stay."
    )
    charges = Charge(many=True)
    totals = Totals(allow_null=True, help_text="Null for operators.")
    warnings = serializers.ListField(child=serializers.CharField(), help_text="Empty for operators.")


class Receipt(Shape):
    receipt = serializers.CharField()


class ReceiptFilter(Paged):
    starts_with = serializers.CharField(max_length=64, default="")


class Check(Shape):
    name = serializers.CharField()
    proves = serializers.CharField(help_text="What holds if there is no fault.")
    faults = serializers.ListField(child=serializers.CharField())


class Verification(Shape):
    passed = serializers.BooleanField()
    checks = Check(many=True)


class FileVerification(Verification):
    warnings = file_warnings()


class Results(Resource):
    @Operation(Result)
    def read(self, call: Call, round_id: int) -> dict[str, Any]:
        """Read a round's result, as it was cleared.

        Everyone sees every grant. An operator sees only its own bids, refusals and charge.
        The answer is 409 until the round has cleared.
        """
        round = cleared(call, round_id)
        view = round_view(call.user, round)
        return {
            "round": round,
            "status": "unproven" if round.unproven else "bounded" if round.bounded else "optimal",
            "grants": _grants(round, view),
            "refused": [one.id for one in view.bidders if one.routes and one.id not in view.allocation],
            "charges": view.accounts,
            "totals": outcomes(call.user).get(round=round) if call.user.oversees else None,
            "warnings": view.warnings,
        }

    @Operation(Receipt, query=ReceiptFilter)
    def receipts(self, call: Call, round_id: int) -> list[dict[str, str]]:
        """List the receipts of every version of every menu.

        The list is published when the round closes, and is empty until then.
        """
        published, start = published_receipts(rounds(call.user).get(pk=round_id)), call.query["starts_with"]
        return self.page([{"receipt": receipt} for receipt in published if receipt.startswith(start.lower())])

    @Operation(download=(JSON,), heavy=True)
    def replay(self, call: Call, round_id: int) -> HttpResponse:
        """Read the data behind a round's replay.

        For an operator it holds only its own money and refused routes.
        """
        return JsonResponse(round_replay(call.user, cleared(call, round_id)))

    @Operation(download=(JSON,), heavy=True)
    def replay_day(self, call: Call, day: str) -> HttpResponse:
        """Read the data behind the replay of a day, as it was flown."""
        return JsonResponse(day_replay(call.user, Day().run_validation(day)))

    @Operation(download=media_types(*EXPORTS), heavy=True)
    def export(self, call: Call, round_id: int, name: str) -> HttpResponse:
        """Download a round's schedule, charges, map or BlueSky scenario.

        An operator's files hold only its own money, and `record.json` is not for operators.
        """
        return download(export(call.user, cleared(call, round_id), name), f"round-{round_id}-{name}")

    @Operation(roles=OVERSEERS, download=(JSON,), heavy=True)
    def record(self, call: Call, round_id: int) -> HttpResponse:
        """Download a round's record, which `verify_round` checks with no database."""
        return download(export(call.user, cleared(call, round_id), "record.json"), f"round-{round_id}.json")

    @Operation(Verification, OVERSEERS, heavy=True)
    def verify(self, call: Call, round_id: int) -> dict[str, Any]:
        """Verify a round's record, its place in the chain, and the ledger's agreement with it."""
        return _verdict(verify_round(call.user, cleared(call, round_id)))

    @Operation(FileVerification, OVERSEERS, upload=MAX_FILE_BYTES, heavy=True, slow=True)
    def verify_file(self, call: Call) -> dict[str, Any]:
        """Verify a record from a file, and compare it with this market's round of the same number."""
        verdict = _verdict(verify_file(call.user, call.body)[1])
        return verdict | {"warnings": encoding_warnings(decode(call.body)[1])}


def cleared(call: Call, round_id: int) -> models.Round:
    round = rounds(call.user).get(pk=round_id)
    if round.status != models.Round.Status.CLEARED:
        raise ConflictError(f"{round} is {round.status}, so it has no result.")
    return round


def _grants(round: models.Round, view: RoundView) -> Iterator[dict[str, Any]]:
    reservations = dict(round.reservations.values_list("aircraft__registration", "pk"))
    for name, route_id in sorted(view.allocation.items()):
        aircraft = view.case.aircraft[name]
        route, shown = aircraft.route(route_id), aircraft.operator in view.operators
        yield {
            "aircraft": name,
            "operator": aircraft.operator,
            "origin": aircraft.menu_origin,
            "legs": [round.grid.timed(leg) for leg in route.legs],
            "reservation": reservations.get(name),
            "route": route.id if shown else None,
            "bid": route.bid if shown else None,
        }


def _verdict(checks: Sequence[Any]) -> dict[str, Any]:
    return {"passed": not any(check.faults for check in checks), "checks": checks}
