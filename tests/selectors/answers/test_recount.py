"""Every figure, worked out again from the market's own rows: trips, offers, routes, flights and the ledger.

Nothing here reads a tally's facts. The market runs past midnight at the end of a month, and Quay's one
landing a slot is all that is scarce, so the cause of every refusal is known.
"""

import random
from collections import Counter, defaultdict
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from statistics import mean
from zoneinfo import ZoneInfo

import pytest

from auctions.models import Flight, LedgerEntry, Operator, Reservation, Role, Route, Trip
from auctions.services.accounts import users
from auctions.services.flights import interventions
from auctions.services.flights.disruptions import Decision
from auctions.services.money.fees import post_fee
from tests.answers import ALWAYS, AskingWorld

ZONE = ZoneInfo("America/Los_Angeles")
MINUTE = timedelta(minutes=1)
JUNE, JULY = date(2027, 6, 30), date(2027, 7, 1)
FLEETS = {"ALTO": 7, "BREEZE": 7, "CIRRUS": 12}


def run_market():
    world, rng = AskingWorld(datetime(2027, 7, 1, 6, 25, tzinfo=UTC)), random.Random(3)
    for code in ("PIER", "ROOF"):
        world.set(code, arrivals=None, departures=None, stands=None)
    world.set("QUAY", stands=None)
    post_fee(None, {"kind": "landing", "amount": 3}, now=world.now)
    post_fee(None, {"kind": "landing", "amount": 8, "vertiport": world.quay}, now=world.now)
    cirrus = users.save_operator(None, "CIRRUS", {"name": "Cirrus"}, now=world.now)
    bidders = [world.owner, world.rival, world.add_user("third", Role.OPERATOR, cirrus)]
    for user in bidders:
        more = range(3, 3 + FLEETS[user.operator.code] - user.operator.fleet.count())
        world.add_aircraft(user.operator, "PIER", *(f"{user.operator.code[0]}{n}" for n in more))
    spare = {user: list(user.operator.fleet.all()) for user in bidders}
    world.open()
    for number in range(10):
        for user in bidders if number < 7 else ():
            departs, where = rng.randint(1, 2), rng.choice(["QUAY"] * 5 + ["ROOF"])
            terms = {"departs": departs, "latest": departs + rng.randint(0, 1), "aircraft": spare[user].pop()}
            world.trip(user, rng.randint(5_000, 30_000) / 100, destination=where, **terms)
        world.next_round()
    return world, rng, {user.operator.code: user for user in bidders}, spare


@pytest.fixture
def market(db):
    world, rng, bidders, spare = run_market()
    for flight in Flight.objects.all():
        late = rng.choice([None, 0, 4, 15, 22, -9])
        if late is not None:
            flight.departed_at, flight.on_time = flight.begins_at + late * MINUTE, -5 <= late <= 10
            flight.save()
    # By hand, and lost in each way: given back early and late, cancelled by the market, and a no-show.
    user = bidders["CIRRUS"]
    names = [aircraft.registration for aircraft in spare[user]]
    for name, slot in zip(names, (9, 1, 3, 5), strict=False):
        world.bid(user, name, 400, departs=slot, arrives=slot + 2)
    stuck = Trip.objects.filter(operator=world.alto, flights=None).first().aircraft
    world.bid(world.owner, stuck.registration, 35, departs=3, arrives=5)
    world.next_round()
    for name in names[:2]:
        world.give_back(user, name)
    policy = Decision.parse("efficiency")
    interventions.cancel_reservation(None, world.grant(names[2]).pk, "Works", now=world.now, decision=policy)
    absent = Flight.objects.get(aircraft__registration=names[3])
    absent.no_show_at = absent.cancelled_at = absent.begins_at + 20 * MINUTE
    absent.own_doing = True
    absent.save()
    world.next_round()
    return world


def local(moment):
    return moment.astimezone(ZONE)


def within(days, moment):
    return days[0] <= local(moment).date() <= days[1]


def charge_of(reservation):
    """Its bid's part of its operator's charge for the round."""
    own = {"round": reservation.round, "aircraft__operator": reservation.aircraft.operator}
    charge = LedgerEntry.objects.get(
        kind="charge", round=reservation.round, operator=own["aircraft__operator"]
    )
    return charge.amount * reservation.route.bid / sum(r.route.bid for r in Reservation.objects.filter(**own))


def requests(days):
    """Operator, whether it bid, the hour of its wanted landing, its reservation, and the minutes lost."""
    for trip in Trip.objects.all():
        if within(days, trip.departs_at):
            flight, lands = trip.flights.first(), local(trip.departs_at + 10 * MINUTE)
            late = flight and (flight.begins_at - trip.departs_at) // MINUTE
            yield trip.operator.code, trip.offers.exists(), lands.hour, flight and flight.reservation, late
    for route in Route.objects.filter(offer=None):
        [leg] = route.timed_legs
        if within(days, leg.departs_at):
            granted = Reservation.objects.filter(route=route).first()
            yield route.menu.aircraft.operator.code, True, local(leg.arrives_at).hour, granted, 0


def near(amount):
    """Shares of a charge are rounded to the cent."""
    return pytest.approx(Decimal(amount), abs=Decimal("0.011"))


def check_demand(world, days):
    held = [
        (granted is None, hour, late or 0)
        for _, _, hour, granted, late in requests(days)
        if late or not granted
    ]
    refused, minutes = sum(lost for lost, *_ in held), sum(late for *_, late in held)
    assert refused
    assert minutes or days != ALWAYS
    columns = ("place", "kind", "binding", "turned_away", "delayed", "delay_minutes")
    assert world.rows("demand", "places", *columns, days=days) == [
        ("QUAY", "pad", "landings a slot", refused, len(held) - refused, minutes)
    ]
    hours = Counter(hour for _, hour, _ in held)
    assert dict(world.rows("demand", "hours", "hour", "held_up", days=days)) == hours
    assert (
        f"Of {len(list(requests(days)))} requests, {refused} found no room."
        in world.ask("demand", days).summary
    )


def check_prices(world, days):
    cells = defaultdict(list)
    for flight in Flight.objects.all():
        if within(days, flight.arrives_at):
            cells[flight.destination.code, local(flight.arrives_at).hour].append(
                charge_of(flight.reservation)
            )
    columns = ("vertiport", "hour", "landings", "charged", "charge", "fee", "cost", "highest")
    fee = {"QUAY": 8, "ROOF": 3}
    assert {row[:2]: row[2:] for row in world.rows("prices", "hours", *columns, days=days)} == {
        key: (
            len(paid),
            pytest.approx(sum(map(bool, paid)) / len(paid), abs=1e-4),
            *map(near, (mean(paid), fee[key[0]], mean(paid) + fee[key[0]], max(paid))),
        )
        for key, paid in cells.items()
    }
    for code, cost in world.rows("prices", "vertiports", "vertiport", "cost", days=days):
        assert cost == near(
            fee[code] + mean(one for key, paid in cells.items() if key[0] == code for one in paid)
        )


def check_sizes(world, days):
    def figures(*codes):
        own = [(granted, late) for code, bid, _, granted, late in requests(days) if bid and code in codes]
        won = [granted for granted, _ in own if granted]
        paid = sum(map(charge_of, won))
        return (
            len(own),
            len(won),
            pytest.approx(len(won) / len(own), abs=1e-4),
            pytest.approx(mean(late for granted, late in own if granted), abs=0.051) if won else None,
            near(paid / len(won)) if won else None,
            pytest.approx(float(paid / sum(r.route.bid for r in won)), abs=2e-4) if won else None,
        )

    columns = ("requests", "granted", "share_granted", "delay", "charge", "share_paid")
    assert world.rows("size", "operators", "operator", "fleet", *columns, days=days) == [
        (code, fleet, *figures(code)) for code, fleet in FLEETS.items()
    ]
    assert world.rows("size", "sizes", "size", *columns, days=days) == [
        ("Small", *figures("ALTO", "BREEZE")),
        ("Large", *figures("CIRRUS")),
    ]


def fate(flight):
    if flight.departed_at:
        late = (flight.departed_at - flight.begins_at) / MINUTE
        return "late" if late > 10 else "early" if late < -5 else "on_time"
    if flight.no_show_at:
        return "no_shows"
    return ("given_back" if flight.own_doing else "cancelled") if flight.cancelled_at else "not_reported"


def check_conduct(world, days):
    kinds = ("on_time", "late", "early", "not_reported", "no_shows", "given_back", "cancelled")
    punctual, used = {}, {}
    for operator in Operator.objects.all():
        own = [f for f in Flight.objects.filter(aircraft__operator=operator) if within(days, f.begins_at)]
        fates = Counter(map(fate, own))
        flown, booked = fates["on_time"] + fates["late"] + fates["early"], len(own) - fates["cancelled"]
        late = [(f.departed_at - f.begins_at) / MINUTE for f in own if fate(f) == "late"]
        hasty = sum(fate(f) == "given_back" and f.begins_at - f.cancelled_at < 30 * MINUTE for f in own)
        if own:
            share = round(fates["on_time"] / flown, 4) if flown else None
            punctual[operator.code] = (
                *(fates[k] for k in kinds),
                share,
                round(mean(late), 1) if late else None,
            )
            used[operator.code] = (booked, flown, round(flown / booked, 4), hasty, 5 * flown < 4 * booked)
    if days == ALWAYS:
        assert all(map(sum, zip(*(row[: len(kinds)] for row in punctual.values()), strict=True)))
    rows = world.rows(
        "punctuality", "operators", "operator", *kinds, "share_on_time", "minutes_late", days=days
    )
    assert {code: tuple(row) for code, *row in rows} == punctual
    rows = world.rows(
        "use", "operators", "operator", "booked", "flown", "use", "given_back_late", "flag", days=days
    )
    assert {code: (*row, bool(flag)) for code, *row, flag in rows} == used


def check_earnings(world, days):
    sums = defaultdict(Decimal)
    for entry in LedgerEntry.objects.all():
        if within(days, entry.entered_at):
            month = f"{local(entry.entered_at):%Y-%m}"
            if entry.kind == "charge":
                for won in Reservation.objects.filter(round=entry.round, aircraft__operator=entry.operator):
                    sums[month, won.flights.get().destination.code, "charge"] += charge_of(won)
            else:  # every flight that was lost was for Quay
                sums[month, entry.vertiport.code if entry.fee else "QUAY", entry.kind] += entry.amount
    if days == ALWAYS:
        assert {kind for *_, kind in sums} == {"charge", "refund", "landing"}
    kinds = ("charge", "refund", "landing")
    rows = world.rows("earnings", "both", "month", "vertiport", *kinds, days=days)
    assert {
        (month, code, kind): amount
        for month, code, *amounts in rows
        for kind, amount in zip(kinds, amounts, strict=True)
        if amount
    } == {key: near(amount) for key, amount in sums.items() if amount}
    whole = sum(entry.amount for entry in LedgerEntry.objects.all() if within(days, entry.entered_at))
    for table in ("months", "vertiports", "both"):
        assert sum(earned for [earned] in world.rows("earnings", table, "earned", days=days)) == whole


def test_every_figure_is_what_the_rows_give(market):
    for days in (ALWAYS, (JUNE, JUNE), (JULY, JULY)):
        for check in (check_demand, check_prices, check_sizes, check_conduct, check_earnings):
            check(market, days)


def test_one_more_pad_is_worth_each_rounds_second_bid(world):
    world.set("PIER", departures=None, stands=None)
    world.set("QUAY", stands=None)
    rng, names = random.Random(1), [f"X{n}" for n in range(12)]
    world.add_aircraft(world.alto, "PIER", *names[::2])
    world.add_aircraft(world.breeze, "PIER", *names[1::2])
    for first in range(0, 12, 4):
        for n in range(first, first + 4):
            world.bid([world.owner, world.rival][n % 2], names[n], rng.randint(100, 90_000) / 100)
        world.next_round()
    bids = defaultdict(list)
    for route in Route.objects.all():
        bids[route.menu.round_id].append(route.bid)
    assert world.rows("one-more", "additions", "name", "relaxed", "rounds", "worth") == [
        ("A pad at Quay", "landings a slot", 3, sum(sorted(own)[-2] for own in bids.values()))
    ]
