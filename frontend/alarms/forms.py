"""Where a flight is to land, and what became of one with an alarm."""

from datetime import datetime, timedelta
from typing import Any

from django import forms

from auctions.formats.sheets.words import OUTSIDE
from auctions.models import Flight, Vertiport
from auctions.planning.grid import Grid
from frontend.forms import SlotField, WhereField, slot_choices

LONGEST_OVERDUE = timedelta(hours=3)


class _WhereForm(forms.Form):
    def clean_destination(self) -> str | None:
        return None if self.cleaned_data["destination"] == OUTSIDE else self.cleaned_data["destination"]


class DiversionForm(_WhereForm):
    def __init__(self, data: Any, slots: list[tuple[str, str]], initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        self.fields["destination"] = WhereField(Vertiport.objects.all(), label="Lands at")
        self.fields["arrives_at"] = SlotField(label="Arrives", widget=forms.Select(choices=slots))


class LandedForm(_WhereForm):
    """Nothing is chosen beforehand, so that no slip of the hand has it land at a closed vertiport."""

    def __init__(self, data: Any, flight: Flight, now: datetime) -> None:
        minutes = Grid.after(flight.departed_at or flight.begins_at, 1)
        last = minutes.slot(min(now, flight.arrives_at + LONGEST_OVERDUE))
        choices = slot_choices(minutes, last + 1)[::-1] or slot_choices(Grid(now, 1), 1)
        super().__init__(data)
        self.fields["destination"] = WhereField(Vertiport.objects.all(), label="Landed at")
        self.fields["landed_at"] = SlotField(label="Time", widget=forms.Select(choices=choices))


class NoteForm(forms.Form):
    note = forms.CharField(label="What happened", max_length=120, help_text="Its operator reads this.")
