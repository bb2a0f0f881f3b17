"""The city's own layers on the map. They are only drawn: no round or flight heeds them."""

from enum import StrEnum

from django.db import models

from auctions.models.base import choices, refuse_twins, validate_line


class MapLayer(models.Model):
    class Colour(StrEnum):
        PURPLE = "purple"
        GREEN = "green"
        BROWN = "brown"
        RED = "red"
        BLUE = "blue"
        GREY = "grey"

    name = models.CharField(max_length=30, unique=True, validators=[validate_line])
    colour = models.CharField(max_length=10, choices=choices(Colour), default=Colour.PURPLE.value)
    credit = models.CharField(max_length=80, blank=True, validators=[validate_line])
    drawing = models.TextField()
    """A `formats.maps.Drawing` as JSON, which is served as it is."""
    points = models.PositiveIntegerField()
    added_at = models.DateTimeField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        refuse_twins(self, "name")
