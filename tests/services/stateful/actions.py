"""All that each role can do. A refusal is no fault: the walk then takes another action."""

from datetime import timedelta
from decimal import Decimal
from unittest.mock import patch

from auctions.mechanism.clearing import allocate
from auctions.models import (
    CapacityRule,
    Closure,
    Flight,
    Repricing,
    Reservation,
    Round,
    Timetable,
    Trip,
    Vertiport,
)
from auctions.planning.legs import TimedLeg
from auctions.selectors.fleet.whereabouts import active_aircraft, positions, priority_position
from auctions.selectors.market.terms import get_market
from auctions.selectors.rounds.lookup import open_round, pending_round
from auctions.selectors.rounds.records import unsealed_case
from auctions.selectors.rounds.verification import verify_round
from auctions.services.bidding import menus
from auctions.services.errors import RefusedError
from auctions.services.fleet import registry
from auctions.services.flights import give_backs, interventions, priority
from auctions.services.flights.disruptions import NeedsDecision
from auctions.services.flights.diverting import divert_flight
from auctions.services.market import configuration
from auctions.services.money import repricing
from auctions.services.money.costs import flight_cost
from auctions.services.network import closures, editing
from auctions.services.rounds import clearing, lifecycle, publishing, scheduler
from auctions.services.trips import editing as trips
from auctions.services.trips import timetables
from tests.services.stateful.invariants import enumerated_price
from tests.services.stateful.walk import PORTS, action

MOST_BIDDERS = 5
"""So that a round can be enumerated."""
MOST_TRIPS = 3


# The rounds


@action(16, quiet=True)
def bid_and_close(walk):
    if pending_round():
        raise RefusedError("Rounds clear in order.")
    bid(walk)
    walk.world.close()


@action(2, quiet=True)
def bid(walk):
    world, rng = walk.world, walk.rng
    round, fleet = world.open(), active_aircraft().filter(grounded=False)
    where, filed = positions(fleet), round.menus.values("aircraft").distinct().count()
    free = [one for one in fleet if where[one.pk].ready_slot(round.grid) < 5]
    filed += Trip.objects.open().filter(departs_at__lte=round.last_slot_at).count()
    for one in rng.sample(free, max(0, min(len(free), MOST_BIDDERS - filed))):
        routes = [_route(walk, where[one.pk], one) for _ in range(rng.choice([1, 2]))]
        try:
            stay_value = Decimal(rng.choice([0, 0, 0, 7]))
            world.file(walk.staff(one.operator_id), one.registration, *routes, stay_value=stay_value)
        except RefusedError:
            continue


def _route(walk, position, aircraft):
    rng, place, legs = walk.rng, position.code, []
    slot = position.ready_slot(walk.world.round.grid) + rng.randint(0, 1)
    for _ in range(rng.choice([1, 1, 2])):
        to = rng.choice([port for port in [*PORTS * 4, position.code, None] if port != place])
        lands, crossings = slot + rng.randint(1, 2), [("NARROWS", slot, slot + 1)] * (rng.random() < 0.3)
        legs.append(walk.world.leg(to, slot if place else None, lands, *crossings))
        place, slot = to, lands + aircraft.turnaround_minutes // 5
    return walk.world.route(rng.choice([rng.randint(1, 99)] * 9 + [10_000_000]), *legs)


@action(1, quiet=True)
def withdraw(walk):
    round = walk.pick(filter(None, [open_round()]))
    one = walk.pick(round.menus.filter(latest=True)).aircraft
    menus.withdraw_menu(walk.staff(one.operator_id), round.pk, one.registration, now=walk.now)


@action(24)
def clear(walk):
    round = walk.pick(filter(None, [pending_round()]))
    clearing.clear_round(round.pk, clock=lambda: walk.now)
    round.refresh_from_db()
    assert round.status == "cleared" or walk.now >= round.deadline, round.failure


@action(6, quiet=True)
def fail(walk):
    round = walk.pick(filter(None, [pending_round()]))
    round.batches.filter(number=0).update(allocation=allocate(unsealed_case(round)))
    lifecycle.fail_round(round, "Its worker gave up.", now=walk.now)


def _failed(walk):
    return walk.pick(Round.objects.filter(status="failed")[:1]).pk


@action(20, quiet=True)
def retry(walk):
    lifecycle.retry_round(walk.world.administrator, _failed(walk), now=walk.now)


@action(5)
def publish_unproven(walk):
    publishing.publish_unproven(walk.world.administrator, _failed(walk), now=walk.now)


@action(1, quiet=True)
def cancel_round(walk):
    round = walk.pick(Round.objects.filter(status__in=["open", "failed"]))
    lifecycle.cancel_round(walk.world.administrator, round.pk, now=walk.now)


@action(14)
def wait(walk):
    walk.world.wait(seconds=20 if pending_round() else walk.rng.choice([100, 300, 600, 900]))
    scheduler.keep_time(walk.now)


# The operators


def _trip_terms(walk):
    """For one of the aircraft, or near it. Windows are short, so that rounds can still be enumerated."""
    rng, one = walk.rng, walk.pick(active_aircraft())
    if Trip.objects.open().filter(departs_at__lt=walk.now + timedelta(hours=2)).count() >= MOST_TRIPS:
        raise RefusedError("Enough trips are waiting.")
    ports, position = list(Vertiport.objects.all()), positions(active_aircraft())[one.pk]
    origin = rng.choice([position.vertiport or ports[0]] * 4 + [rng.choice(ports)])
    return walk.staff(one.operator_id), {
        "origin": origin,
        "destination": rng.choice([port for port in ports if port != origin]),
        "bid": rng.randint(20, 150),
        "return_after_minutes": rng.choice([None, None, None, 0]),
        "aircraft": rng.choice([None, None, one]),
        "may_fetch": rng.random() < 0.5,
    }


@action(14, quiet=True)
def add_trip(walk):
    user, terms = _trip_terms(walk)
    departs_at = walk.grid.time(walk.rng.randint(3, 6))
    times = {"departs_at": departs_at, "latest_at": departs_at + timedelta(minutes=10)}
    walk.trips[trips.add_trips(user, [terms | times], now=walk.now)[0].pk] = True


@action(2)
def change_or_withdraw_trip(walk):
    trip = walk.pick(Trip.objects.filter(pk__in=walk.trips))
    user = walk.staff(trip.operator_id)
    if walk.rng.random() < 0.5:
        trips.change_trips(user, [trip.pk], {"bid": walk.rng.randint(20, 150)}, now=walk.now, later_by=10)
        walk.trips[trip.pk] = True
    elif trips.withdraw_trips(user, [trip.pk], now=walk.now):
        walk.trips[trip.pk] = False


@action(3)
def add_move_or_end_timetable(walk):
    leaves = {"first_departure": walk.grid.time(walk.rng.randint(3, 6)).astimezone(get_market().zone).time()}
    timetable = Timetable.objects.filter(ended_at=None).first()
    if timetable is None:
        user, terms = _trip_terms(walk)
        timetables.save_timetable(user, None, terms | leaves | {"window_minutes": 10}, now=walk.now)
    elif walk.rng.random() < 0.7:
        timetables.save_timetable(walk.staff(timetable.operator_id), timetable.pk, leaves, now=walk.now)
    else:
        timetables.end_timetable(walk.staff(timetable.operator_id), timetable.pk, now=walk.now)


def _waiting(walk):
    return Flight.objects.waiting(walk.now).select_related("aircraft")


@action(10)
def give_back(walk):
    flight = walk.pick(_waiting(walk))
    unwanted = _waiting(walk).filter(reservation=flight.reservation_id, part="outbound", trip__in=walk.trips)
    unwanted = dict.fromkeys(unwanted.values_list("trip", flat=True), False)
    give_backs.give_back(walk.staff(flight.aircraft.operator_id), flight.reservation_id, now=walk.now)
    walk.trips |= unwanted
    return flight.aircraft.operator_id


@action(2)
def retire(walk):
    one = walk.pick(active_aircraft())
    actor = walk.rng.choice([walk.staff(one.operator_id), walk.world.administrator])
    registry.retire_aircraft(actor, one.registration, now=walk.now)
    return actor.operator_id


@action(2)
def add_aircraft(walk):
    user = walk.rng.choice([walk.world.owner, walk.world.rival])
    new = registry.NewAircraft(f"N{len(walk.history)}", walk.rng.choice([*PORTS, None]))
    registry.add_aircraft(user, user.operator, [new], now=walk.now)
    return user.operator_id


@action(1, quiet=True)
def set_turnaround(walk):
    one = walk.pick(active_aircraft())
    registry.set_turnaround(walk.staff(one.operator_id), one.registration, walk.pick([5, 10]), now=walk.now)


@action(1, quiet=True)
def ask_cost(walk):
    reservation = walk.pick(Reservation.objects.filter(round__unproven=False))
    one = reservation.aircraft
    answer = flight_cost(walk.staff(one.operator_id), reservation)
    assert answer.without == enumerated_price(
        walk, reservation.round, one.operator.code, {one.registration: 0}
    )


# The administrator


@action(8)
def cut(walk):
    world, rng, grid = walk.world, walk.rng, walk.grid
    what = rng.choice(["arrivals", "departures", "stands", "stands", "stands", "traffic"])
    place = (
        {"sector": world.narrows} if what == "traffic" else {"vertiport": walk.pick(Vertiport.objects.all())}
    )
    first = rng.choice([rng.randint(0, 6), rng.randint(0, 24)])
    starts_at, ends_at = grid.time(first), grid.time(first + rng.randint(1, 6))
    span = {"starts_at": starts_at, "ends_at": ends_at}
    if rng.random() < 0.2:
        zone = get_market().zone
        span = {
            "daily_from": starts_at.astimezone(zone).time(),
            "daily_until": ends_at.astimezone(zone).time(),
        }
    capacity = rng.randint(0, 3) if what == "stands" else 0
    editing.add_rule(world.administrator, {**place, **span, what: capacity, "reason": "Wind"}, **walk.how)


@action(1)
def lift(walk):
    editing.remove_rule(walk.world.administrator, walk.pick(CapacityRule.objects.all()).pk, **walk.how)


@action(1)
def resize(walk):
    fields = {walk.pick(["stands", "arrivals"]): walk.rng.randint(1, 4)}
    editing.save_place(walk.world.administrator, Vertiport, walk.pick(PORTS), fields, **walk.how)


@action(1)
def limit(walk):
    fields = {"name": f"Pad {len(walk.history)}", "movements": "both", "window_minutes": 10, "maximum": 2}
    editing.save_limit(
        walk.world.administrator, None, [walk.pick(Vertiport.objects.all())], fields, **walk.how
    )


@action(2, quiet=True)
def change_something_unrelated(walk):
    try:
        editing.save_place(None, Vertiport, "PIER", {"name": f"Pier {len(walk.history)}"}, now=walk.now)
    except NeedsDecision as asked:
        raise AssertionError(f"A new name breaks flights: {asked.preview}") from None


@action(1, quiet=True)
def change_terms(walk):
    fields = {"horizon_slots": walk.pick([6, 8, 10]), "pricing": walk.pick(["pseudo-bid", "status-quo"])}
    configuration.update_market(walk.world.administrator, fields, now=walk.now)


@action(3)
def cancel(walk):
    reservation = walk.pick(_waiting(walk)).reservation
    interventions.cancel_reservation(walk.world.administrator, reservation.pk, "Fog", **walk.how)
    return next(filter(None, (walk.stranders.get(flight.pk) for flight in reservation.flights.all())), None)


@action(2)
def ground(walk):
    name = walk.pick(active_aircraft()).registration
    interventions.ground_aircraft(walk.world.administrator, name, "Check", **walk.how)


@action(4, quiet=True)
def release(walk):
    name = walk.pick(active_aircraft().filter(grounded=True)).registration
    interventions.release_aircraft(walk.world.administrator, name, now=walk.now)


@action(2)
def place_priority_flight(walk):
    one = walk.pick(active_aircraft())
    start = priority_position(one, walk.now)
    leaves = max(walk.grid.time(walk.rng.randint(0, 2)), start.lands_at or walk.now)
    leg = TimedLeg(walk.pick(PORTS), leaves if start.code else None, leaves + timedelta(minutes=5))
    how = {"through_closures": walk.rng.random() < 0.5, **walk.how}
    priority.place_priority_flight(walk.world.administrator, one.registration, [leg], "Medical", **how)


@action(3)
def close_or_reopen(walk):
    admin, rng = walk.world.administrator, walk.rng
    places = rng.sample([*Vertiport.objects.all(), walk.world.narrows], 2)
    terms = {"reason": "Fog", "ends_at": walk.grid.time(rng.randint(1, 6))}
    if not (closure := Closure.objects.filter(ends_at__gt=walk.now).first()):
        closures.add_closure(admin, places, terms, **walk.how)
    elif rng.random() < 0.5:
        closures.change_closure(admin, closure.pk, {"places": places, **terms}, **walk.how)
    else:
        closures.lift_closure(admin, closure.pk, **walk.how)


@action(10)
def divert(walk):
    airborne = Flight.objects.airborne(walk.now)
    flight = walk.pick(airborne.filter(pk__in=walk.stranders) or airborne)
    where = walk.pick([*PORTS, None, *[flight.timed_leg.destination] * 3])
    lands = walk.grid.time(walk.rng.randint(0, 3))
    divert_flight(walk.world.administrator, flight.pk, where, lands, **walk.how)
    return walk.stranders.pop(flight.pk, None)


# The regulator, and the machines


@action(1, quiet=True)
def verify(walk):
    round = walk.pick(Round.objects.filter(status="cleared"))
    assert [check for check in verify_round(walk.world.regulator, round) if check.faults] == []


@action(3)
def die_before_repricing(walk):
    with patch.object(repricing, "_reprice_at_once"):
        return walk.pick([give_back, cancel])(walk)


@action(6)
def work(walk):
    """A message that comes out of order, and twice."""
    job = walk.pick(Repricing.objects.unsolved())
    for _ in range(2):
        repricing.reprice(job.pk, clock=lambda: walk.now)
