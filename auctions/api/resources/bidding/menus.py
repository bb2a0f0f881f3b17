"""Menus: an aircraft's sealed bids in a round."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from auctions import models
from auctions.api.fields import Bid, Code, Id, Many, Moment, Money, Query, Shape
from auctions.api.legs import Leg, NewLeg
from auctions.api.lists import Paged
from auctions.api.views import OPERATORS, Call, Operation, Resource
from auctions.formats.errors import FormatError, Problems
from auctions.mechanism.feasibility.validity import MAX_LEGS, MAX_ROUTES
from auctions.selectors.bidding.desk import own_fleet
from auctions.selectors.bidding.menus import menus
from auctions.selectors.market.terms import get_market
from auctions.selectors.rounds.lookup import live_rounds, rounds
from auctions.services.bidding.drafts import ANYWHERE, Draft, DraftBuilder, MenuSketch, RouteSketch
from auctions.services.bidding.menus import file_menus, withdraw_menu

REPLACES = "The latest version that you saw, or 0 for none. A newer one is then not overwritten."


class NewRoute(Shape):
    bid = Bid(help_text="What flying this route is worth to you.")
    legs = Many(NewLeg, 1, MAX_LEGS)


class NewMenu(Shape):
    """At most one route is granted. A menu with no routes and no stay value withdraws the one before."""

    aircraft = Code()
    routes = Many(NewRoute, 0, MAX_ROUTES)
    stay_value = Bid(required=False, help_text="What staying is worth to you. It is 0 if left out.")
    origin = Code(
        required=False, allow_null=True, help_text="Refuse the menu unless the aircraft will start from here."
    )
    replaces = Id(required=False, allow_null=True, help_text=REPLACES)


class Route(Shape):
    number = serializers.IntegerField()
    bid = Money()
    legs = Leg(many=True, source="timed_legs")


class Menu(Shape):
    round = serializers.IntegerField(source="round_id")
    aircraft = Code(source="aircraft.registration")
    operator = Code(source="aircraft.operator.code")
    version = serializers.IntegerField()
    latest = serializers.BooleanField()
    withdrawn = serializers.BooleanField()
    origin = Code(source="origin.code", allow_null=True)
    stay_value = Money()
    routes = Route(many=True)
    receipt = serializers.CharField(help_text="Find it among the round's receipts once that has closed.")
    salt = serializers.CharField(
        help_text="With the menu, it gives the receipt. Keep it as secret as the bids."
    )
    filed_at = Moment()
    filed_by = serializers.CharField(source="filed_by.username", allow_null=True)
    note = serializers.CharField(help_text="Why the market itself filed this version.")


class MenuFilter(Paged):
    aircraft = Code(source="aircraft__registration")
    operator = Code(source="aircraft__operator__code")


class VersionFilter(MenuFilter):
    round = Id()
    receipt = serializers.CharField(max_length=64)


class Replacing(Query):
    replaces = Id(help_text=REPLACES)


class Menus(Resource):
    @Operation(Menu, query=MenuFilter)
    def list(self, call: Call, round_id: int) -> Sequence[models.Menu]:
        """List the menus that count in a round.

        An operator sees its own. Regulators and administrators see all, once the round has closed.
        """
        return self.page(visible(call, round_id).filter(latest=True, withdrawn=False))

    @Operation(Menu, OPERATORS, body=NewMenu, status=201)
    def file(self, call: Call, round_id: int) -> models.Menu:
        """File or amend a menu.

        The answer holds the receipt. Accepted is not granted: read the round's result.
        Sending the menu that is already there changes nothing.
        """
        round = live_rounds().get(pk=round_id)
        return file(call, round, drafts(call, round, [call.body]))[0]

    @Operation(Menu)
    def read(self, call: Call, round_id: int, registration: str) -> models.Menu:
        """Read the latest version of an aircraft's menu."""
        return visible(call, round_id).filter(aircraft__registration=registration, latest=True).latest("pk")

    @Operation(Menu, query=Paged)
    def history(self, call: Call, round_id: int, registration: str) -> Sequence[models.Menu]:
        """List every version of an aircraft's menu, newest first."""
        return self.page(visible(call, round_id).filter(aircraft__registration=registration))

    @Operation(Menu, query=VersionFilter)
    def search(self, call: Call) -> Sequence[models.Menu]:
        """List every version that you may see, in any round, newest first."""
        return self.page(menus(call.user))

    @Operation(Menu, OPERATORS, query=Replacing)
    def withdraw(self, call: Call, round_id: int, registration: str) -> models.Menu:
        """Withdraw a menu.

        The withdrawal is a new version, with a receipt of its own.
        """
        visible(call, round_id).filter(aircraft__registration=registration).latest("pk")
        menu = withdraw_menu(call.user, round_id, registration, now=call.now, **call.query)
        return menus(call.user).get(pk=menu.pk)


def visible(call: Call, round_id: int) -> QuerySet[models.Menu]:
    return menus(call.user).filter(round=rounds(call.user).get(pk=round_id))


def file(call: Call, round: models.Round, new: Sequence[Draft]) -> Sequence[models.Menu]:
    return stored(call, file_menus(call.user, round.pk, new, now=call.now))


def stored(call: Call, filed: Sequence[models.Menu]) -> Sequence[models.Menu]:
    """The same menus, read again with their routes in a few queries."""
    found = menus(call.user).in_bulk([menu.pk for menu in filed])
    return [found[menu.pk] for menu in filed]


def drafts(call: Call, round: models.Round, given: Sequence[Mapping[str, Any]]) -> Sequence[Draft]:
    """The menus of a request, with the times that it leaves out filled in."""
    fleet = own_fleet(call.user).filter(registration__in=[menu["aircraft"] for menu in given])
    builder, problems, found = DraftBuilder(get_market(), round, fleet), Problems(), []
    for menu in given:
        if menu["aircraft"] in builder.fleet:
            found.append(builder.build(_sketch(menu), problems).draft)
        else:
            problems.add(FormatError.at(menu["aircraft"], "is not in your fleet"))
    problems.refuse_if_any()
    return found


def _sketch(menu: Mapping[str, Any]) -> MenuSketch:
    name = menu["aircraft"]
    routes = [
        RouteSketch(f"{name}, route {number}", route["bid"], route["legs"])
        for number, route in enumerate(menu["routes"], 1)
    ]
    return MenuSketch(
        name, routes, menu.get("stay_value"), menu.get("origin", ANYWHERE), menu.get("replaces")
    )
