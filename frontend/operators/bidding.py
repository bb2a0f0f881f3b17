"""Between the editor in the browser and the market: one aircraft's terms, its draft, and advice on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.template.loader import render_to_string
from django.utils.text import capfirst

from auctions.formats.errors import FormatError, Problems
from auctions.mechanism.case import Resource
from auctions.mechanism.feasibility.reasons import place_name
from auctions.mechanism.feasibility.usage import Use
from auctions.mechanism.feasibility.validity import MAX_LEGS, MAX_ROUTES
from auctions.models import Aircraft, Market, Round, Sector, Vertiport
from auctions.planning.flyability import Flyability
from auctions.planning.legs import TimedLeg, TimedRoute
from auctions.planning.requested_legs import MAX_CROSSINGS
from auctions.selectors.bidding.free_capacity import FreeCapacity
from auctions.selectors.fees.tariff import Tariff
from auctions.selectors.fees.words import in_short
from auctions.selectors.fleet.whereabouts import Position
from auctions.selectors.network.planning import round_flyability
from auctions.services.bidding.drafts import Draft, DraftBuilder, MenuSketch, RouteSketch
from auctions.services.bidding.fitting import first_chance, too_early
from auctions.services.errors import RefusedError
from frontend.operators.capacity import capacity_table, row_label
from frontend.operators.menu_form import TypedLeg, TypedRoute, seconds
from frontend.templatetags.market import clock

MOST_SEARCHES = 20
"""How many blocked routes of a menu are offered a free time. Each search may try every slot."""


@dataclass(slots=True)
class _Advice:
    legs: tuple[TimedLeg, ...] = ()
    uses: tuple[Use, ...] = ()
    tone: str = ""
    warning: str = ""
    blocked: bool = False
    shift: timedelta | None = None


@dataclass(frozen=True)
class Bidding:
    market: Market
    round: Round
    aircraft: Aircraft

    @cached_property
    def position(self) -> Position:
        return self._builder.position(self.aircraft.registration)

    @cached_property
    def _builder(self) -> DraftBuilder:
        return DraftBuilder(self.market, self.round, Aircraft.objects.filter(pk=self.aircraft.pk))

    @cached_property
    def _flyability(self) -> Flyability:
        return round_flyability(self.round)

    @cached_property
    def _capacity(self) -> FreeCapacity:
        return FreeCapacity(self.round)

    @cached_property
    def _tariff(self) -> Tariff:
        return Tariff.of_round(self.round)

    def terms(self) -> dict[str, Any]:
        """What the editor's lists offer."""
        times = map(self.round.grid.time, range(self.round.slots))
        pattern = "%a %H:%M" if self.round.slots * self.round.grid.length > timedelta(days=1) else "%H:%M"
        return {
            "round": self.round.pk,
            "slots": [(seconds(time), clock(time, pattern)) for time in times],
            "slotSeconds": 60 * self.round.slot_minutes,
            "zone": self.round.time_zone,
            "ready": seconds(first_chance(self.round, self.position)),
            "origin": self.position.code,
            "vertiports": list(Vertiport.objects.values_list("code", "name")),
            "sectors": list(Sector.objects.values_list("code", "name")),
            "most": {"routes": MAX_ROUTES, "legs": MAX_LEGS, "sectors": MAX_CROSSINGS},
        }

    def draft(self, cleaned: dict[str, Any]) -> tuple[Draft, str]:
        """The menu that a valid MenuForm asks for, and in words how it was fitted to the round."""
        routes, problems = [], Problems()
        try:
            for number, typed in enumerate(cleaned["routes"], 1):
                if not typed.blank:
                    with problems.at(place := f"Route {number}"):
                        legs = typed.sketches()
                        routes.append(RouteSketch(place, typed.amount(self.round.currency), legs))
            sketch = MenuSketch(
                self.aircraft.registration,
                routes,
                cleaned["stay_value"],
                cleaned["origin"],
                cleaned["replaces"],
            )
            built = self._builder.build(sketch, problems, cleaned["fit"])
            problems.refuse_if_any()
        except FormatError as error:
            raise RefusedError(error.problems) from None
        if routes and not built.draft.routes:
            raise RefusedError("No route would be left in this round. Choose other times.")
        if built.draft.withdraws:
            raise RefusedError("A menu needs a route or a stay value.")
        return built.draft, built.note

    def advice(self, routes: Sequence[TypedRoute], stay_value: Decimal) -> dict[str, Any]:
        """For each route its times, its free capacity and any warning, and what applies to the whole menu."""
        advice = [self._advise(typed, stay_value) for typed in routes]
        for one in [one for one in advice if one.blocked][:MOST_SEARCHES]:
            one.shift = self._capacity.delay(self.position.code, one.legs)
        rows = {(resource, place) for one in advice for resource, place, _ in one.uses}
        if self.position.code:
            rows.add((Resource.DEPARTURE, self.position.code))
        gaps = too_early(
            [TimedRoute(Decimal(0), one.legs) for one in advice if one.legs], self.round, self.position
        )
        return {
            "routes": [
                {
                    "legs": [TypedLeg.of(leg).model_dump() for leg in one.legs],
                    "bid": {"typed": typed.bid, "amount": self._amount(typed)},
                    "free": self._free(one.uses),
                    "fees": self._fees(one.legs),
                    "tone": one.tone,
                    "warning": one.warning,
                    "shift": one.shift and one.shift.total_seconds(),
                }
                for typed, one in zip(routes, advice, strict=True)
            ],
            "early": {"routes": len(gaps), "minutes": max(gaps, default=timedelta()) // timedelta(minutes=1)},
            "capacity": render_to_string(
                "operators/parts/capacity.html", capacity_table(self._capacity, rows)
            ),
        }

    def _fees(self, legs: Sequence[TimedLeg]) -> str:
        return in_short(
            self._tariff.route(self.position.code, legs, self.round.closes_at), self.round.currency
        )

    def _amount(self, typed: TypedRoute) -> str | None:
        """The bid as filing would read it, so that the editor need not read any itself."""
        try:
            return f"{typed.amount(self.round.currency):.2f}"
        except FormatError:
            return None

    def _advise(self, typed: TypedRoute, stay_value: Decimal) -> _Advice:
        try:
            legs = self._builder.legs(self.aircraft.registration, typed.sketches())
        except FormatError:
            return _Advice()  # it is still being typed
        if fault := self._flyability.legs_fault(self.position, legs, self.aircraft.performance(self.market)):
            return _Advice(legs, tone="error", warning=f"Cannot be flown: {fault}.")
        advice = _Advice(legs, tuple(self._uses(legs)))
        try:
            bid = typed.amount(self.round.currency) if typed.bid else None
        except FormatError as error:
            return replace(advice, tone="error", warning=f"{capfirst(str(error))}.")
        obstacle = self._capacity.obstacle(self.position.code, legs)
        if obstacle and obstacle.certain:
            warning = f"Cannot be granted as things stand. {obstacle.reason}"
            return replace(advice, tone="error", warning=warning, blocked=True)
        if obstacle:
            return replace(advice, tone="warning", warning=obstacle.reason, blocked=True)
        if stay_value and bid is not None and bid <= stay_value:
            warning = "The bid is no more than the stay value, so the aircraft will probably stay."
            return replace(advice, tone="warning", warning=warning)
        return advice

    def _uses(self, legs: Sequence[TimedLeg]) -> Iterator[Use]:
        """What the legs take, each at its tightest."""
        origin = self.position.code
        for leg in map(self.round.grid.leg, legs):
            if origin and leg.departs is not None:
                yield Resource.DEPARTURE, origin, leg.departs
            for crossing in leg.holds:
                if crossing.sector in self._flyability.chart.sectors and crossing.leaves > crossing.enters:
                    free = self._capacity.by_slot(Resource.SECTOR, crossing.sector)
                    held = range(crossing.enters, crossing.leaves)
                    yield (
                        Resource.SECTOR,
                        crossing.sector,
                        min(held, key=lambda s: (free[s] is None, free[s])),
                    )
            if origin := leg.destination:
                yield Resource.ARRIVAL, origin, leg.arrives
                yield Resource.STAND, origin, leg.arrives

    def _free(self, used: Sequence[Use]) -> str:
        counts = [
            f"{row_label(resource, place_name(self._capacity.case, resource, place))} {free}"
            for resource, place, slot in used
            if (free := self._capacity.free(resource, place, slot)) is not None
        ]
        return f"Free: {', '.join(counts)}." if counts else ""
