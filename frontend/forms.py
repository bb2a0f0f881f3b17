"""What all forms share."""

from collections.abc import Iterable
from datetime import UTC, date, datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.core.validators import MaxValueValidator, MinValueValidator
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest, QueryDict

from auctions.formats import tables
from auctions.formats.errors import Problem
from auctions.formats.sheets.words import OUTSIDE
from auctions.models import AircraftType, Vertiport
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
