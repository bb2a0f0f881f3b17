"""Filters for the desk's long lists."""

from datetime import date, datetime, time, timedelta
from typing import Any, TypeVar

from django import forms
from django.db.models import Model, Q, QuerySet
from django.utils import timezone

from auctions.models import Change, Operator, User, Vertiport, flight_states
from frontend.forms import DayField

Row = TypeVar("Row", bound=Model)
PEOPLE, MARKET = "(people)", "(market)"  # no username has brackets
UNUSUAL = "(unusual)"
ROUTINE = Q(action__startswith="menu ") | Q(
    actor=None, action__in=["round opened", "round closed", "round clearing", "round cleared"]
)


class Search(forms.Form):
    """Each field that is filled in narrows the rows, by the method `by_` and its name."""

    def narrow(self, rows: QuerySet[Row]) -> QuerySet[Row]:
        if not self.is_valid():
            return rows.none()
        return rows.filter(*(getattr(self, f"by_{name}")(v) for name, v in self.cleaned_data.items() if v))

    @property
    def narrowed(self) -> bool:
        return self.has_changed()


def _text(label: str) -> forms.CharField:
    return forms.CharField(label=label, required=False, max_length=120, widget=forms.SearchInput)


def _operator() -> forms.Field:
    return forms.ModelChoiceField(
        Operator.objects.all(), required=False, to_field_name="code", empty_label="Any"
    )


class AircraftSearch(Search):
    registration = _text("Registration")
    operator = _operator()
    state = forms.ChoiceField(required=False, choices=[("", "Any"), ("grounded", "Grounded")])

    def by_registration(self, text: str) -> Q:
        return Q(registration__icontains=text)

    def by_operator(self, operator: Operator) -> Q:
        return Q(operator=operator)

    def by_state(self, _: str) -> Q:
        return Q(grounded=True)


class FlightSearch(Search):
    registration = _text("Aircraft")
    operator = _operator()
    vertiport = forms.ModelChoiceField(
        Vertiport.objects.all(), required=False, to_field_name="code", empty_label="Any"
    )
    state = forms.ChoiceField(
        required=False,
        choices=[
            ("", "Under way or ahead"),
            ("flying", "Under way"),
            ("waiting", "Still to leave"),
            ("unreported", "Over, not reported"),
            ("no-show", "No-show"),
            ("over", "Over or cancelled"),
        ],
    )

    def by_registration(self, text: str) -> Q:
        return Q(aircraft__registration__icontains=text)

    def by_operator(self, operator: Operator) -> Q:
        return Q(aircraft__operator=operator)

    def by_state(self, state: str) -> Q:
        left, silent = flight_states.left(timezone.now()), Q(cancelled_at=None) & ~flight_states.REPORTED
        states = {"flying": left, "waiting": ~left, "unreported": silent, "no-show": ~Q(no_show_at=None)}
        return states.get(state, Q())

    @property
    def looks_back(self) -> bool:
        return self.data.get("state") in ("unreported", "no-show", "over")

    def by_vertiport(self, vertiport: Vertiport) -> Q:
        return Q(origin=vertiport) | Q(destination=vertiport)


class LogSearch(Search):
    subject = _text("About")
    action = forms.ChoiceField(label="What", required=False)
    who = forms.ChoiceField(required=False)
    since = DayField("From")
    until = DayField("To")

    def __init__(self, data: Any, changes: QuerySet[Change]) -> None:
        super().__init__({"action": UNUSUAL, **data.dict()}, initial={"action": UNUSUAL})
        actions = changes.order_by("action").values_list("action", flat=True).distinct()
        names = User.objects.values_list("username", flat=True)
        who = [
            ("", "Anyone"),
            (PEOPLE, "Any person"),
            (MARKET, "The market itself"),
            *((n, n) for n in names),
        ]
        what = [
            (UNUSUAL, "All but menus and routine rounds"),
            ("", "Everything"),
            *((action, action.capitalize()) for action in actions),
        ]
        self.fields["action"].choices, self.fields["who"].choices = what, who  # type: ignore[attr-defined]

    def by_subject(self, text: str) -> Q:
        return Q(subject__icontains=text)

    def by_action(self, action: str) -> Q:
        return ~ROUTINE if action == UNUSUAL else Q(action=action)

    def by_who(self, who: str) -> Q:
        return Q(actor__isnull=who == MARKET) if who in (PEOPLE, MARKET) else Q(actor__username=who)

    def by_since(self, day: date) -> Q:
        return Q(made_at__gte=_midnight(day))

    def by_until(self, day: date) -> Q:
        return Q(made_at__lt=_midnight(day + timedelta(days=1)))


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time(), timezone.get_current_timezone())
