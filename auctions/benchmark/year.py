"""A long history for the answers to add up: one made-up day with its facts, copied to each day after it."""

import random
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db import connection, transaction
from django.db.models import Field, Model

from auctions import models
from auctions.benchmark.history import SLOT, past_round
from auctions.benchmark.market import build_market
from auctions.mechanism.case.synthetic import make_case
from auctions.selectors.answers.questions import FOR_OPERATORS, KEYS

FLIGHTS_A_ROUND = 5
REFUSED_SHARE = 0.25
COPIED: tuple[type[Model], ...] = (
    *(models.Round, models.Outcome, models.Menu, models.Route, models.Reservation, models.Flight),
    *(models.LedgerEntry, models.Tally, models.FlightRequest, models.Gain, models.Landing),
    *(models.Idling, models.Takings),
)
UNIQUE_TEXTS = {"digest", "previous_digest", "receipt", "fee_key"}


def pages(first: date, last: date) -> dict[models.Role, str]:
    def each(keys: Iterable[str]) -> str:
        return " ".join(["/answers/", *(f"/answers/{key}/?first={first}&last={last}" for key in keys)])

    return {models.Role.REGULATOR: each(KEYS), models.Role.OPERATOR: each(q.key for q in FOR_OPERATORS)}


def add_days(size: str, begins_at: datetime, days: int, flights: int) -> None:
    """In an empty market, from this midnight in UTC."""
    build_market(make_case(size, 1), begins_at)
    with transaction.atomic():
        _Day(begins_at).add(flights)
        _repeat(days)
        models.Tally.objects.update(last_entry=models.LedgerEntry.objects.latest("pk").pk)


class _Day:
    def __init__(self, begins_at: datetime) -> None:
        self.begins_at, self.day, self.rng = begins_at, begins_at.date(), random.Random(0)
        self.fleet, self.ports = list(models.Aircraft.objects.all()), list(models.Vertiport.objects.all())
        self.fee = models.Fee.objects.create(kind="landing", amount=5, posted_at=begins_at, after_round=0)

    def add(self, flights: int) -> None:
        count = -(-flights // FLIGHTS_A_ROUND)
        for number in range(count):
            round = past_round(number, self.begins_at + timedelta(hours=23) * number / count)
            models.Tally.objects.create(round=round, day=self.day, status=models.Tally.Status.DONE)
            gain = {"kind": "pad", "place": self.rng.choice(self.ports).code, "relaxed": "landings a slot"}
            models.Gain.objects.create(round=round, day=self.day, amount=self._amount(), **gain)
            chosen = self.rng.sample(self.fleet, FLIGHTS_A_ROUND)
            for aircraft in chosen:
                self._grant(round, aircraft)
            for operator in {aircraft.operator_id for aircraft in chosen}:
                charge = {"amount": self._amount(), "won_bids": 300, "entered_at": round.starts_at}
                models.LedgerEntry.objects.create(round=round, operator_id=operator, kind="charge", **charge)
        for port in self.ports:
            place = {"day": self.day, "vertiport": port.code}
            models.Idling.objects.create(operator=self.rng.choice(self.fleet).operator, minutes=30, **place)
            for kind in models.LedgerEntry.Kind:
                models.Takings.objects.create(kind=kind, amount=self._amount(), **place)

    def _grant(self, round: models.Round, aircraft: models.Aircraft) -> None:
        at, (origin, port) = round.starts_at, self.rng.sample(self.ports, 2)
        filed = {"version": 1, "stay_value": 0, "filed_at": at, "receipt": f"{round.pk}-{aircraft.pk}"}
        menu = models.Menu.objects.create(round=round, aircraft=aircraft, **filed)
        route = models.Route.objects.create(menu=menu, number=1, bid=300, legs=[])
        granted = models.Reservation.objects.create(
            aircraft=aircraft, round=round, route=route, granted_at=at
        )
        ends = {"origin": origin, "destination": port, "begins_at": at, "arrives_at": at + SLOT}
        flight = models.Flight.objects.create(
            reservation=granted, aircraft=aircraft, **ends, **self._fate(at)
        )
        own = {"round": round, "operator_id": aircraft.operator_id}
        fee = {"fee": self.fee, "fee_key": str(flight.pk), "amount": 5, "incurred_at": at, "entered_at": at}
        models.LedgerEntry.objects.create(kind="landing", aircraft=aircraft, vertiport=port, **own, **fee)
        landing = {"vertiport": port.code, "day": self.day, "hour": at.hour}
        models.Landing.objects.create(charge=self._amount(), fee=5, **own, **landing)
        request = {"operator_id": aircraft.operator_id, "day": self.day, "wanted_at": at, "bid_at": at}
        request["fleet"] = sum(other.operator_id == aircraft.operator_id for other in self.fleet)
        blame = {"kind": "pad", "place": port.code, "cause": "landings a slot", "hour": at.hour}
        late = {"delay": 5, **blame} if self.rng.random() < 0.4 else {}
        models.FlightRequest.objects.create(granted=True, won=300, charge=self._amount(), **request, **late)
        if self.rng.random() < REFUSED_SHARE:
            models.FlightRequest.objects.create(**request, **blame)

    def _fate(self, at: datetime) -> dict[str, Any]:
        def flown(late: timedelta, *, on_time: bool) -> dict[str, Any]:
            return {"departed_at": at + late, "landed_at": at + late + SLOT, "on_time": on_time}

        cancelled = {"cancelled_at": at - SLOT}
        fates = [flown(SLOT, on_time=True), flown(3 * SLOT, on_time=False), {}, cancelled]
        return self.rng.choices([*fates, cancelled | {"own_doing": True}], [75, 15, 4, 2, 4])[0]

    def _amount(self) -> Decimal:
        return Decimal(self.rng.randrange(10_000)) / 100


def _repeat(days: int) -> None:
    """Through the ORM, millions of rows would take a quarter of an hour."""
    strides = {table: table._default_manager.latest("pk").pk for table in COPIED}
    quoted = connection.ops.quote_name
    for table in COPIED:
        fields = table._meta.concrete_fields
        rows = table._default_manager.order_by("pk").values_list(*(field.attname for field in fields))
        first_day = dict(zip(fields, zip(*rows, strict=True), strict=True))
        names, marks = ", ".join(quoted(str(f.column)) for f in fields), ", ".join(["%s"] * len(fields))
        insert = f"INSERT INTO {quoted(table._meta.db_table)} ({names}) VALUES ({marks})"
        with connection.cursor() as cursor:
            for later in range(1, days):
                columns = [_moved(field, values, later, strides) for field, values in first_day.items()]
                cursor.executemany(insert, list(zip(*columns, strict=True)))


def _moved(
    field: "Field[Any, Any]", values: tuple[Any, ...], days: int, strides: dict[type[Model], int]
) -> list[Any]:
    """A column as it is so many days later."""
    stride = strides.get(field.related_model or (field.primary_key and field.model))  # type: ignore[arg-type]
    if stride:
        return [value and value + days * stride for value in values]
    if field.name in UNIQUE_TEXTS:
        return [value and f"{days}-{value[-40:]}" for value in values]
    if field.get_internal_type() == "JSONField":
        return [None if values[0] is None else field.get_db_prep_save(values[0], connection)] * len(values)
    later = {value: value + timedelta(days) if isinstance(value, date) else value for value in set(values)}
    stored = {value: field.get_db_prep_save(moved, connection) for value, moved in later.items()}
    return [stored[value] for value in values]
