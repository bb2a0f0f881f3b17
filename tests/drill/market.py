"""A market with one-minute slots, for clients of the API to bid in."""

from django.utils import timezone

from auctions.models import Fee, Role, User, Vertiport
from auctions.services.accounts import tokens, users
from auctions.services.fleet import registry
from auctions.services.market import configuration
from auctions.services.money import fees
from auctions.services.network import editing


def build(*, vertiports, operators, aircraft, pads, **settings):
    """Returns the vertiports' codes, and each operator with the registrations of its fleet."""
    now = timezone.now()
    set_terms(**{"slot_minutes": 1, "clearing_seconds": 60, **settings})
    codes = [f"V{number}" for number in range(vertiports)]
    limits = {"arrivals": pads, "departures": pads, "stands": aircraft // vertiports + 5}
    places = [
        (Vertiport, code, {"name": code, "latitude": 37 + n / 100, "longitude": -122, **limits})
        for n, code in enumerate(codes)
    ]
    editing.save_places(None, places, now=now)
    fleets = {}
    for number in range(operators):
        operator = users.save_operator(None, f"OP{number}", {"name": f"Operator {number}"}, now=now)
        numbers = range(number, aircraft, operators)
        new = [registry.NewAircraft(f"N{n}", codes[n * vertiports // aircraft], 0) for n in numbers]
        fleets[operator] = [row.registration for row in registry.add_aircraft(None, operator, new, now=now)]
    return codes, fleets


def post_fees():
    for kind in Fee.Kind:
        rivals = {"rival_amount": 5} if "rival_amount" in Fee.OPTIONS[kind] else {}
        fees.post_fee(None, {"kind": kind, "amount": 3, **rivals}, now=timezone.now())


def token(operator=None):
    """Of a new user: the operator's, or else an administrator."""
    role = Role.OPERATOR if operator else Role.ADMINISTRATOR
    user = User.objects.create_user(f"user{User.objects.count()}", role=role, operator=operator)
    return tokens.create_token(user, "drill", now=timezone.now())[1]


def set_terms(**settings):
    configuration.update_market(None, settings, now=timezone.now())
