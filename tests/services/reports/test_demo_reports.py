from auctions.demo import reporting
from auctions.demo.bay import BOT_PREFIX
from auctions.models import Flight, Role


def fates(day, monkeypatch, late, silent):
    day.add_user(f"{BOT_PREFIX}alto", Role.OPERATOR, day.alto)
    monkeypatch.setattr(reporting, "USUAL_HABIT", (late, silent))


def test_a_late_operator_announces_it_and_then_reports(queue, monkeypatch):
    fates(queue, monkeypatch, late=1, silent=0)
    seen = []
    for minute in range(19, 56):
        queue.until(minute)
        reporting.report_due(queue.now)
        seen.append(queue.flight("A1").progress(queue.now))
    assert (seen[:2], seen[-1], queue.flight("A1").on_time) == (["waiting", "delayed"], "flown", False)
    assert (queue.cancelled(), queue.flight("B1").reported) == ([], False)


def test_history_keeps_an_aircraft_on_one_flight_at_a_time(shuttle, monkeypatch):
    fates(shuttle, monkeypatch, late=1, silent=0)
    reporting.mark_history(shuttle.time(600))
    times = [moment for flight in Flight.objects.all() for moment in (flight.departed_at, flight.landed_at)]
    assert (times, {flight.on_time for flight in Flight.objects.all()}) == (sorted(times), {False})
