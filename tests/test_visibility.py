"""Walks every page and API route as each kind of user, looking for planted amounts and markup.

Routes come from the URL configuration, so a new one is covered without being listed.
"""

import io
import re
import zipfile
from contextlib import nullcontext
from datetime import timedelta
from decimal import Decimal
from functools import cache, partial
from itertools import product

import pytest
from django.db import transaction
from django.urls import URLResolver, get_resolver

from auctions import models
from auctions.formats.case_file import write_case
from auctions.formats.maps import Drawing
from auctions.selectors.answers.questions import KEYS
from auctions.selectors.money.credit import own_credit
from auctions.selectors.rounds.exports import EXPORTS
from auctions.selectors.rounds.records import unsealed_case, unsealed_result
from auctions.services.accounts import tokens, users
from auctions.services.answers import tallies
from auctions.services.events.webhooks import add_webhook
from auctions.services.fleet import aircraft_types, registry
from auctions.services.flights import interventions
from auctions.services.flights.alarms import raise_alarm
from auctions.services.flights.disruptions import Decision
from auctions.services.market import configuration
from auctions.services.money.invoicing import issue_invoices
from auctions.services.money.payments import record_payment
from auctions.services.network import editing, layers
from auctions.services.rounds import lifecycle
from auctions.services.studies import running
from tests.bounded import cut_short
from tests.fees import post
from tests.trips import add_timetable, add_trip

MARKUP = '<b>x</b>"; DROP'
PARAMETER = re.compile(r"<(?:(\w+):)?(\w+)>")
LAND = re.compile(r'("rings".*?"waters")')  # the same many numbers under every map, so searched once
OVERSEERS = {"regulator", "administrator"}
STAFF = {"ALTO": {"owner", "teammate"}, "BREEZE": {"rival"}}


def routes(patterns=None, prefix=""):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(entry, URLResolver):
            yield from routes(entry.url_patterns, prefix + str(entry.pattern))
        else:
            yield f"/{prefix}{entry.pattern}"


def addresses(world):
    """Each route with each row that it could name. A parameter not known here gets a bit of everything."""

    def ids(model):
        return list(model.objects.values_list("pk", flat=True))

    known = {
        "pk": ids(models.Round),
        "round_id": ids(models.Round),
        "registration": ["A1", "B1"],
        "code": ["QUAY", "NARROWS", "ALTO", "TAXI"],
        "name": EXPORTS,
        "question": KEYS,
        "receipt": list(models.Menu.objects.values_list("receipt", flat=True)),
        "day": [models.Flight.objects.first().begins_at.astimezone(world.round.zone).date()],
        "number": list(models.Invoice.objects.values_list("number", flat=True)),
        **{name: [0] for name in ("zoom", "column", "row")},
        "user_id": [world.owner.pk],
        "factor_id": [1],
        **{f"{name}_id": ids(model) for name, model in ROWS.items()},
    }
    for route in routes():
        choices = [
            known.get(name) or (known["pk"] + known["menu_id"] if kind == "int" else ["A1", "B1", "ALTO"])
            for kind, name in PARAMETER.findall(route)
        ]
        for values in product(*choices):
            yield PARAMETER.sub("{}", route).format(*values)


ROWS = {
    "menu": models.Menu,
    "reservation": models.Reservation,
    "flight": models.Flight,
    "alarm": models.Alarm,
    "disruption": models.Disruption,
    "study": models.Study,
    "rule": models.CapacityRule,
    "closure": models.Closure,
    "fee": models.Fee,
    "limit": models.RollingLimit,
    "layer": models.MapLayer,
    "token": models.ApiToken,
    "webhook": models.Webhook,
    "trip": models.Trip,
    "timetable": models.Timetable,
    "entry": models.LedgerEntry,
    "payment": models.Payment,
    "application": models.Application,
}


def plant(world, *, bounded):
    """Returns who may see each amount. Weights keep each charge apart from the rival bid that sets it."""
    now, readers = world.now, {}

    def secret(operator, amount, *, sealed=False):
        readers[f"{abs(Decimal(amount)):.2f}"] = STAFF.get(operator, set()) | (set() if sealed else OVERSEERS)
        return Decimal(amount)

    configuration.update_market(None, {"weighting": "by-hand", "name": f"Bay {MARKUP}"}, now=now)
    users.save_operator(None, "ALTO", {"weight": Decimal("1.25"), "name": f"Alto {MARKUP}"}, now=now)
    for kind, code in ((models.Vertiport, "QUAY"), (models.Sector, "NARROWS")):
        editing.save_place(None, kind, code, {"name": f"{code} {MARKUP}"}, now=now)
    editing.save_limit(None, None, [world.quay], {"name": MARKUP, "window_minutes": 5, "maximum": 9}, now=now)
    figures = {"cruise_speed": 200, "top_speed": 900, "range_km": 900}
    taxi = aircraft_types.save_type(None, "TAXI", {"name": f"Taxi {MARKUP}", **figures}, now=now)
    aircraft_types.change_aircraft(None, "A1", {"type": taxi}, now=now)
    tokens.create_token(world.owner, MARKUP, now=now)
    layers.add_layer(
        None, {"name": MARKUP, "credit": MARKUP}, Drawing(names=[(MARKUP, 0, 0)], points=[[0, 0]]), now=now
    )
    add_webhook(world.owner, f"https://dispatch.example/{MARKUP.split()[0]}", now=now)

    post(world, "early-booking", 1, vertiport=world.quay)
    world.open()  # cleared: each operator wins one landing at Quay, and loses the other
    world.bid(world.owner, "A1", secret("ALTO", "8111.19"))
    world.bid(world.owner, "A1", secret("ALTO", "7351.13"), stay_value=secret("ALTO", "413.57"))
    world.bid(world.rival, "B1", secret("BREEZE", "5179.83"), stay_value=secret("BREEZE", "267.41"))
    second = world.alto.fleet.get(registration="A2")
    add_trip(world, world.owner, secret("ALTO", "2247.29"), departs=2, latest=2, aircraft=second)
    world.file(
        world.rival,
        "B2",
        world.route(secret("BREEZE", "6423.71"), world.leg("QUAY", 3, 4, ("NARROWS", 3, 4))),
    )
    with cut_short("113.15", "59.35") if bounded else nullcontext():
        cleared = world.clear()
    result = unsealed_result(cleared)
    assert cleared.bounded is bounded
    if bounded:
        readers[f"{cleared.gap}"] = OVERSEERS.union(*STAFF.values())
        for code, ends in result.charge_ranges.items():
            for end in ends:
                secret(code, end)
        for bound in (result.welfare_bound, result.counterfactual_bounds["ALTO"]):  # Breeze's has half a cent
            secret(None, bound)
    for entry in cleared.ledger.auction():
        secret(entry.operator.code, entry.amount)
        secret(entry.operator.code, entry.won_bids)
    for total in (result.welfare, sum(result.payments.values())):
        secret(None, total)
    for asker, kind, parameters in (
        (world.regulator, "pricing", {}),
        (world.owner, "winning-bid", {"aircraft": "A2", "route": "1"}),
    ):
        running.run(running.ask(asker, cleared.pk, kind, parameters, now=now).pk)
    tallies.catch_up()
    models.Flight.objects.update(reference=MARKUP)
    cancelled = cleared.reservations.get(aircraft__registration="A1")
    interventions.cancel_reservation(None, cancelled.pk, MARKUP, now=now, decision=Decision.parse("random"))
    closure = {"vertiport": world.roof, "starts_at": now, "ends_at": cleared.starts_at}
    editing.add_rule(None, {**closure, "arrivals": 0, "departures": 0, "reason": MARKUP}, now=now)

    at_risk = models.Flight.objects.get(aircraft__registration="B2")
    raise_alarm(
        at_risk,
        models.Alarm.Kind.OVER_CAPACITY,
        MARKUP,
        now,
        now=now,
        rule=models.CapacityRule.objects.last(),
    )

    world.round = lifecycle.import_round(None, write_case(unsealed_case(cleared)).encode(), MARKUP, now=now)
    world.clear()

    world.open()  # failed
    world.bid(world.owner, "A1", secret("ALTO", "3391.07"), "ROOF")
    lifecycle.fail_round(world.close(), "Too slow.", now=now)

    world.open()  # cancelled while open, so sealed for good
    world.bid(world.rival, "B1", secret("BREEZE", "1583.47", sealed=True), "ROOF")
    lifecycle.cancel_round(None, world.round.pk, now=now)

    world.open()
    world.bid(world.owner, "A1", secret("ALTO", "9127.61", sealed=True), "ROOF")
    world.bid(world.rival, "B1", secret("BREEZE", "4871.93", sealed=True), "ROOF")
    # Of what is still to be bid, the flight number is as secret as the worth, so it holds an amount too.
    hidden = partial(secret, "BREEZE", sealed=True)
    terms = {"reference": f"{hidden('6011.37')} {MARKUP}", "loss_per_minute": hidden("103.79")}
    add_trip(world, world.rival, hidden("7717.43"), destination="ROOF", **terms)
    hidden = partial(secret, "ALTO", sealed=True)
    day = now.date() + timedelta(days=7)
    add_timetable(
        world, world.owner, bid=hidden("8861.59"), reference=f"{hidden('3037.91')} {MARKUP}", starts_on=day
    )
    plant_books(world, secret)
    return readers


def plant_books(world, secret):
    """What is left of a limit tells of the open bids, so it is as sealed as they are."""
    now = world.now
    configuration.update_market(None, {"invoice_details": MARKUP, "approval_required": True}, now=now)
    registry.add_aircraft(world.owner, world.alto, [registry.NewAircraft("A9", None, type="TAXI")], now=now)
    terms = {"credit_limit": secret("BREEZE", "91733.29"), "billing_address": MARKUP}
    breeze = users.save_operator(None, "BREEZE", terms, now=now)
    record_payment(None, breeze, secret("BREEZE", "1277.63"), reference=MARKUP, now=now)
    issue_invoices(None, now=now + timedelta(days=32))
    secret("BREEZE", breeze.invoices.get().total)  # with a fee in it, so it is no charge of those above
    credit = own_credit(world.rival, now)
    secret("BREEZE", credit.unpaid)
    secret("BREEZE", credit.left, sealed=True)


def answers(client, address):
    """What reading it gives, also when asked for each operator's part, and what writing to it says."""
    first = client.get(address)
    yield first
    if first.status_code == 200:
        yield from (client.get(address, {"operator": code}) for code in STAFF)
    if first.status_code != 404 and "sign-out" not in address:
        with transaction.atomic():
            yield client.post(
                address, **({"data": {}, "content_type": "application/json"} if "/api/" in address else {})
            )
            transaction.set_rollback(True)


def text_of(response):
    body = response.getvalue()
    if body.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(body)) as book:
            body = b"".join(book.read(name) for name in book.namelist())
    return f"{response.headers}{response.cookies}{body.decode()}"


@pytest.mark.parametrize(
    ("name", "bounded"),
    [
        ("rival", True),
        *(pytest.param(name, False, marks=pytest.mark.long) for name in ("stranger", "owner", "regulator")),
        *(pytest.param(name, True, marks=pytest.mark.long) for name in ("teammate", "administrator")),
    ],
)
def test_no_amount_reaches_anyone_who_may_not_see_it(world, client_for, name, bounded):
    readers = plant(world, bounded=bounded)
    # With no row, a route would answer 404 to everyone, and pass.
    assert [name for name, model in ROWS.items() if not model.objects.exists()] == []
    # As "7351.13", "7,351.13", a float that is not rounded, or cents.
    shapes = {amount: rf"{amount[:-6]},?{amount[-6:-3]}\.?{amount[-2:].rstrip('0')}" for amount in readers}
    any_shape = "|".join(f"({shape})" for shape in shapes.values())
    finder = re.compile(rf"(?=[\d,])(?<![\w.])(?:{any_shape})0*(?![a-z\d])")
    search = cache(lambda part: {list(shapes)[match.lastindex - 1] for match in finder.finditer(part)})
    client, seen, faults = client_for(getattr(world, name, None)), set(), set()
    for address in addresses(world):
        for response in answers(client, address):
            text = text_of(response)
            found = set().union(*map(search, LAND.split(text)))
            seen |= found
            faults |= {f"{address} shows {amount}" for amount in found if name not in readers[amount]}
            if "html" in response.get("Content-Type", "") and "<b>x</b>" in text:
                faults.add(f"{address} takes a name for markup")
            if response.status_code >= 500:
                faults.add(f"{address} fails")
    assert sorted(faults) == []
    # The search can find them: everyone was shown all that is theirs.
    assert seen == {amount for amount, allowed in readers.items() if name in allowed}


@pytest.mark.parametrize("name", ["rival", "administrator"])
@pytest.mark.long
def test_no_page_or_count_shows_whether_an_operator_has_trips(world, client_for, time_machine, name):
    time_machine.move_to(world.now, tick=False)
    world.contest()
    world.open()
    client = client_for(getattr(world, name))
    client.get("/account/factors/app/")  # puts its random key in the session, before the rollback

    def pages(wanted):
        found = {address: client.get(address) for address in wanted}
        # Long words are the tokens and nonces that differ each time.
        return {
            key: (page.status_code, re.sub(r"[\w-]{16,}", "", text_of(page))) for key, page in found.items()
        }

    with transaction.atomic():
        add_trip(world, world.owner, destination="ROOF")
        add_timetable(world, world.owner, starts_on=world.now.date() + timedelta(days=7))
        wanted = list(addresses(world))
        shown = pages(wanted)
        transaction.set_rollback(True)
    assert [address for address, page in pages(wanted).items() if page != shown[address]] == []
