"""What the desk's forms share: the fields of one row, and times typed in the market's zone."""

from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import DecimalField, FloatField, Manager, Model
from django.utils import timezone

from auctions.formats.errors import FormatError
from auctions.formats.numerals import plain
from auctions.formats.tables.times import read_moments
from auctions.services.edit_conflicts import edited, fingerprints
from frontend.forms import SeenForm
from frontend.typed import MeasureField, NumberField, as_field_error


class RowForm(SeenForm):
    """Some fields of one row. It changes nothing itself: `edits` go to a service, which checks them."""

    names: ClassVar[tuple[str, ...]]
    fixed: ClassVar[tuple[str, ...]] = ()
    """Those that are given only for a new row."""
    labels: ClassVar[dict[str, str]] = {}
    help_texts: ClassVar[dict[str, str]] = {}

    def __init__(self, data: Any, row: Model, initial: Mapping[str, Any] | None = None) -> None:
        self.row = row
        names = [name for name in self.names if not (row.pk and name in self.fixed)]
        shown = {name: _shown(getattr(row, name)) for name in names} if row.pk else initial
        super().__init__(data, fingerprints(row, names) if row.pk else {}, shown)
        decimals = {f.name: NumberField for f in row._meta.fields if isinstance(f, DecimalField)}
        decimals |= {f.name: MeasureField for f in row._meta.fields if isinstance(f, FloatField)}
        made = forms.fields_for_model(
            type(row), names, labels=self.labels, help_texts=self.help_texts, field_classes=decimals
        )
        others = {name: field for name, field in self.fields.items() if name not in self.names}
        self.fields = {name: self.fields.get(name, made[name]) for name in names} | others

    def edits(self) -> dict[str, Any]:
        """Only what the editor has changed, so that others' changes to the remaining fields stay."""
        return edited({n: self.values[n] for n in self.names if n in self.fields}, self.submitted_seen)

    def touched(self) -> Iterable[str]:
        return self.edits()


def _shown(value: Any) -> Any:
    if isinstance(value, Manager):
        return list(value.all())
    return plain(value) if isinstance(value, Decimal) else value


def explained_choice(choices: list[Any], **options: Any) -> forms.ChoiceField:
    return forms.ChoiceField(choices=choices, widget=forms.RadioSelect({"class": "explained"}), **options)


def _instants(text: str) -> list[datetime]:
    """What a date and time on the wall clock can mean: none, one or two moments, in UTC."""
    return read_moments(text, timezone.get_current_timezone())


class LocalTimeInput(forms.Widget):
    """A date and time. For one that comes twice, it also asks which is meant."""

    template_name = "administration/parts/local_time.html"

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        text = data.get(name, "").strip()
        return (text, data.get(f"{name}_instant")) if text else None

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        if isinstance(value, datetime):
            value = timezone.localtime(value).strftime("%Y-%m-%dT%H:%M"), value.astimezone(UTC).isoformat()
        text, chosen = value or ("", None)
        try:
            instants = _instants(text)
        except FormatError:
            instants = []
        repeats = [(instant, instant.isoformat()) for instant in instants] if len(instants) > 1 else []
        return super().get_context(name, text, attrs) | {"repeats": repeats, "chosen": chosen}


class LocalTimeField(forms.Field):
    widget = LocalTimeInput

    def to_python(self, value: Any) -> datetime | None:
        if not value:
            return None
        text, chosen = value
        with as_field_error():
            instants = _instants(text)
        if not instants:
            raise ValidationError("This time does not exist: the clocks skip it as they go forward.")
        meant = [instant for instant in instants if len(instants) == 1 or instant.isoformat() == chosen]
        if not meant:
            raise ValidationError("This time comes twice, as the clocks go back. Choose which you mean.")
        return meant[0]
