"""What all forms share."""

from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.core.validators import MaxValueValidator, MinValueValidator
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest, QueryDict

from auctions.formats import json_text, tables, weekdays
from auctions.formats.errors import FormatError, Problem
from auctions.formats.sheets.words import OUTSIDE
from auctions.models import AircraftType, Vertiport
from auctions.models.base import EVERY_DAY
from auctions.planning.grid import Grid
from frontend.templatetags.market import clock
from frontend.typed import DateField


class Renderer(TemplatesSetting):
    form_template_name = "parts/form.html"
    field_template_name = "parts/field.html"


def posted(request: HttpRequest) -> QueryDict | None:
    """A form's data, or None if it is only being shown."""
    return request.POST if request.method == "POST" else None


class TypeField(forms.ModelChoiceField):
    def __init__(self, help_text: str = "It sets the speeds, the range, recharging and the size.") -> None:
        types = AircraftType.objects.all()
        super().__init__(
            types, required=False, to_field_name="code", empty_label="No type", help_text=help_text
        )


def add_problems(form: forms.BaseForm, problems: Iterable[Problem]) -> None:
    """Show a service's refusal beside the fields that it names, or else above the form."""
    for problem in problems:
        if problem.place in form.fields:
            form.add_error(problem.place, problem.cause)
        else:
            form.add_error(None, str(problem))


class HiddenJsonField(forms.JSONField):
    """Django's own fails on deep nesting, on a very long number and on half a character."""

    widget = forms.HiddenInput

    def to_python(self, value: Any) -> Any:
        try:
            if value:
                json_text.parse(value)
            found = super().to_python(value)
            self.prepare_value(found).encode()
        except (FormatError, UnicodeError):
            raise ValidationError("Load this page again.") from None
        return found

    def bound_data(self, data: Any, initial: Any) -> Any:
        try:
            return self.to_python(data)
        except ValidationError:
            return initial


class SeenForm(forms.Form):
    """Carries the fingerprints of what it showed, so that a service can refuse it once it is stale."""

    seen = HiddenJsonField(required=False)

    def __init__(
        self, data: Any, current: Mapping[str, str], initial: Mapping[str, Any] | None = None
    ) -> None:
        super().__init__(data, initial={**(initial or {}), "seen": dict(current)})
        self.current = current

    def clean_seen(self) -> dict[str, str]:
        seen = self.cleaned_data["seen"] or {}
        if not isinstance(seen, dict):
            raise ValidationError("Load this page again.")
        return {key: seen[key] for key in self.current if key in seen}

    def touched(self) -> Iterable[str]:
        """The keys of what saving would change."""
        raise NotImplementedError

    def acknowledge(self, conflicts: Iterable[Problem]) -> None:
        """Show the editor the newer values, so that saving again may replace them."""
        for conflict in conflicts:
            self.add_error(conflict.place if conflict.place in self.fields else None, conflict.cause)
        seen = self.submitted_seen | {key: self.current[key] for key in self.touched() if key in self.current}
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data["seen"] = self.fields["seen"].prepare_value(seen)
        self.add_error(None, "Nothing was saved. Save again to replace the other change with yours.")

    def full_clean(self) -> None:
        super().full_clean()
        # An error that a service adds later takes its field out of cleaned_data.
        self.values = dict(getattr(self, "cleaned_data", {}))
        self.submitted_seen: dict[str, str] = self.values.pop("seen", {})


def slot_choices(grid: Grid, slots: int) -> list[tuple[str, str]]:
    """Each slot as (its instant in UTC, its clock time), so that the repeated hour is unambiguous."""
    return [(grid.time(slot).isoformat(), clock(grid.time(slot))) for slot in range(slots)]


class SlotField(forms.Field):
    """A moment chosen from `slot_choices`, given to its widget. Services judge whether it may be used."""

    widget = forms.Select

    def prepare_value(self, value: Any) -> Any:
        return value.astimezone(UTC).isoformat() if isinstance(value, datetime) else value

    def to_python(self, value: Any) -> datetime | None:
        if value in self.empty_values:
            return None
        try:
            moment = value if isinstance(value, datetime) else datetime.fromisoformat(value)
            if moment.tzinfo and 1970 < moment.year < 9000:
                return moment.astimezone(UTC)
        except ValueError:
            pass
        raise ValidationError("Choose a time from the list.")


class DayField(DateField):
    """One end of a period, which may be left open."""

    default_validators = [MinValueValidator(date(1971, 1, 1)), MaxValueValidator(date(2999, 1, 1))]

    def __init__(self, label: str) -> None:
        super().__init__(label=label, required=False)


class WeekdaysField(forms.MultipleChoiceField):
    """Gives digits in order, from 1 for Monday."""

    def __init__(self) -> None:
        super().__init__(
            label="On",
            choices=[(str(number), name[:3]) for number, name in enumerate(weekdays.NAMES, 1)],
            initial=EVERY_DAY,
            widget=forms.CheckboxSelectMultiple({"class": "weekdays"}),
            error_messages={"required": "Choose at least one day."},
        )

    def prepare_value(self, value: Any) -> list[str]:
        return list(value or ())

    def clean(self, value: Any) -> str:
        return "".join(sorted(set(super().clean(value))))


class WhereField(forms.ChoiceField):
    """Gives a vertiport's code, or OUTSIDE."""

    def __init__(self, vertiports: Iterable[Vertiport], empty: str = "Choose…", **options: Any) -> None:
        choices = [("", empty), *((v.code, v.name) for v in vertiports), (OUTSIDE, "Outside the network")]
        super().__init__(choices=choices, **options)


class UploadField(forms.FileField):
    """Gives the file's bytes. One byte past the limit is enough for its reader to refuse it."""

    def __init__(self, *, most: int, accept: str, **options: Any) -> None:
        super().__init__(widget=forms.FileInput(attrs={"accept": accept}), **options)
        self.most = most

    def clean(self, data: Any, initial: Any = None) -> Any:
        upload: UploadedFile | None = super().clean(data, initial)
        return upload.read(self.most + 1) if upload else None


class SheetField(UploadField):
    def __init__(self) -> None:
        super().__init__(
            label="CSV or Excel file",
            help_text="OpenDocument (.ods) and old Excel (.xls) files will do too.",
            most=tables.MAX_BYTES,
            accept=".csv,.tsv,.txt,.xlsx,.xls,.ods",
        )
