"""The menu that the editor posts.

All its routes travel as JSON in one field, because 200 routes would pass Django's limit on fields.
"""

from collections.abc import Iterable
from datetime import UTC, datetime
from decimal import Decimal
from typing import Annotated, Any, Literal

import pydantic
from django import forms
from django.core.exceptions import ValidationError

from auctions.formats.errors import FormatError
from auctions.mechanism.feasibility.validity import MAX_BID, MAX_LEGS, MAX_ROUTES, amount_fault
from auctions.planning.legs import TimedLeg
from auctions.planning.requested_legs import MAX_CROSSINGS, CrossingSketch, LegSketch
from auctions.services.bidding.fitting import Fit
from frontend.typed import MoneyField

Seconds = Annotated[int, pydantic.Field(ge=86_400, le=10**11)] | None
"""Since 1970, so that the repeated hour is unambiguous. None is for the market to fill in."""
Code = Annotated[str, pydantic.Field(pattern=r"^[\w-]{1,16}$")]


def _moment(seconds: int | None) -> datetime | None:
    return None if seconds is None else datetime.fromtimestamp(seconds, UTC)


def seconds(moment: datetime | None) -> int | None:
    return None if moment is None else int(moment.timestamp())


class TypedCrossing(pydantic.BaseModel):
    sector: Code
    enters: Seconds = None
    leaves: Seconds = None


class TypedLeg(pydantic.BaseModel):
    to: Code | Literal[""] | None
    """None leaves the network, and "" is not chosen yet."""
    departs: Seconds = None
    arrives: Seconds = None
    via: list[TypedCrossing] = pydantic.Field(default=[], max_length=MAX_CROSSINGS)

    @classmethod
    def of(cls, leg: TimedLeg) -> "TypedLeg":
        via = [
            TypedCrossing.model_construct(
                sector=c.sector, enters=seconds(c.enters_at), leaves=seconds(c.leaves_at)
            )
            for c in leg.crossings
        ]
        return cls.model_construct(
            to=leg.destination, departs=seconds(leg.departs_at), arrives=seconds(leg.arrives_at), via=via
        )

    def sketch(self) -> LegSketch:
        if self.to == "":
            raise FormatError.at("", "choose where it flies to")
        crossings = tuple(CrossingSketch(c.sector, _moment(c.enters), _moment(c.leaves)) for c in self.via)
        return LegSketch(self.to, _moment(self.departs), _moment(self.arrives), crossings)


class TypedRoute(pydantic.BaseModel):
    bid: str = pydantic.Field(max_length=100)
    legs: list[TypedLeg] = pydantic.Field(min_length=1, max_length=MAX_LEGS)

    @classmethod
    def of(cls, bid: Decimal | None, legs: Iterable[TimedLeg]) -> "TypedRoute":
        return cls(bid="" if bid is None else str(bid), legs=list(map(TypedLeg.of, legs)))

    @property
    def blank(self) -> bool:
        """As the editor first offers it."""
        return not self.bid and all(leg.to == "" for leg in self.legs)

    def sketches(self) -> list[LegSketch]:
        return [leg.sketch() for leg in self.legs]

    def amount(self, currency: str = "") -> Decimal:
        """In the market's currency, unless another is given."""
        if not self.bid.strip():
            raise FormatError.at("", "give a bid")
        bid = amount_field(currency=currency).read(self.bid)
        if amount_fault(bid):
            raise FormatError.at("", f"the bid must be from 0 to {MAX_BID:,}, in whole cents")
        return bid


_ROUTES: pydantic.TypeAdapter[list[TypedRoute]] = pydantic.TypeAdapter(
    Annotated[list[TypedRoute], pydantic.Field(max_length=MAX_ROUTES)]
)


def amount_field(**options: Any) -> MoneyField:
    return MoneyField(min_value=0, max_value=MAX_BID, **options)


class RoutesField(forms.Field):
    widget = forms.HiddenInput

    def prepare_value(self, value: Any) -> Any:
        return _ROUTES.dump_json(value).decode() if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[TypedRoute]:
        try:
            return _ROUTES.validate_json(value or "[]")
        except pydantic.ValidationError:
            limits = f"{MAX_ROUTES} routes, a route {MAX_LEGS} legs, and a leg {MAX_CROSSINGS} sectors"
            raise ValidationError(f"The routes could not be read. A menu has at most {limits}.") from None


class VersionForm(forms.Form):
    """The round, and the version of the menu, that the page showed."""

    round = forms.IntegerField(widget=forms.HiddenInput, min_value=1, max_value=2**62)
    replaces = forms.IntegerField(widget=forms.HiddenInput, min_value=0)


class MenuForm(VersionForm):
    origin = forms.CharField(widget=forms.HiddenInput, required=False, empty_value=None)
    routes = RoutesField(required=False)
    fit = forms.TypedChoiceField(
        choices=[(fit, fit) for fit in Fit], coerce=Fit, required=False, empty_value=None
    )
    stay_value = amount_field(
        required=False,
        help_text="What it is worth to you that the aircraft stays where it is. Usually nothing.",
    )
