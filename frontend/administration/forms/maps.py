"""Finding a city, and adding a layer to the map."""

from functools import cached_property
from urllib.parse import urlencode

from django import forms
from django.core.exceptions import ValidationError

from auctions.formats.errors import FormatError
from auctions.formats.maps import Drawing, Town, find_towns, layers, read_layer
from auctions.models import MapLayer
from frontend.forms import UploadField


class CitySearch(forms.Form):
    city = forms.CharField(required=False)
    match = forms.IntegerField(required=False, min_value=0)
    """Which of the towns of that name is meant."""

    @cached_property
    def typed(self) -> str:
        self.is_valid()
        return self.cleaned_data.get("city", "")[:100]

    @cached_property
    def towns(self) -> list[Town]:
        return find_towns(self.typed) if self.typed else []

    @cached_property
    def town(self) -> Town | None:
        if not self.towns:
            return None
        match = self.cleaned_data.get("match") or 0
        return self.towns[match if match < len(self.towns) else 0]

    def query(self, town: Town | None = None) -> str:
        """What leads another page to the same town."""
        town = town or self.town
        return f"?{urlencode({'city': self.typed, 'match': self.towns.index(town)})}" if town else ""

    def others(self) -> list[tuple[Town, str]]:
        return [(town, self.query(town)) for town in self.towns if town != self.town]


class LayerForm(forms.Form):
    file = UploadField(
        label="GeoJSON file",
        help_text=f"Areas, lines or points in longitude and latitude, up to {layers.MAX_BYTES // 2**20} MB.",
        most=layers.MAX_BYTES,
        accept=".geojson,.json",
    )
    name = forms.CharField(max_length=30, help_text="Such as Districts or Noise zones.")
    colour = forms.ChoiceField(choices=[(colour.value, colour.title()) for colour in MapLayer.Colour])
    credit = forms.CharField(
        max_length=80, required=False, help_text="Whose data it is. It is written on every map."
    )

    def clean_file(self) -> Drawing:
        self.warnings: list[str] = []
        try:
            return read_layer(self.cleaned_data["file"], self.warnings.append)
        except FormatError as error:
            raise ValidationError([str(problem) for problem in error.problems]) from None
