"""A report that comes hours after its flight takes no parking back."""

from auctions.services.flights.diverting import divert_flight
from tests.fee_audit import fee_faults
from tests.fees import pass_time, post


def test_not_a_late_landing_from_outside(day):
    post(day, "parking", 1, vertiport=day.quay)
    day.add_aircraft(day.alto, None, "A3")
    day.bid(day.owner, "A3", 10, "QUAY", None, 3)
    day.clear()
    pass_time(day.world, hours=3)
    day.report("A3", on=180)
    assert (day.slots("A3"), day.owes(day.alto), list(fee_faults())) == ((30, 180), 150, [])


def test_nor_a_late_landing_after_a_diversion(day):
    post(day, "parking", 1, vertiport=day.roof)
    day.bid(day.owner, "A1", 10, "QUAY", 1, 3)
    day.clear()
    day.until(20)
    divert_flight(day.owner, day.flight("A1").pk, "ROOF", day.time(40), now=day.now)
    pass_time(day.world, minutes=160)
    day.report("A1", on=180)
    assert (day.flight("A1").scheduled_arrives_at, day.owes(day.alto)) == (day.time(40), 140)


def test_nor_a_take_off_from_before_the_grant(day):
    post(day, "parking", 1, vertiport=day.pier)
    pass_time(day.world, hours=3)
    day.terms()
    day.bid(day.owner, "A1", 10, "QUAY", 1, 3)
    day.clear()
    day.report("A1", off=5)
    assert (day.slots("A1"), day.owes(day.alto), list(fee_faults())) == ((180, 190), 2 * 180, [])
