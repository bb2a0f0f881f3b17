"""How the desk names and explains the market's choices."""

from collections.abc import Mapping
from typing import Any

from django.utils.html import format_html
from django.utils.safestring import SafeString

from auctions.formats.congestion import Shape
from auctions.mechanism.case import Resource
from auctions.mechanism.case.policy import Policy
from auctions.models import Market

RESOURCES = {
    Resource.STAND: "Stands",
    Resource.ARRIVAL: "Arrivals",
    Resource.DEPARTURE: "Departures",
    Resource.SECTOR: "Sectors",
}
POLICIES = {
    Policy.EFFICIENCY: ("Efficiency", "Cancels the set of flights that loses least welfare."),
    Policy.CONGESTION: ("Congestion", "Cancels flights into the most congested vertiport first."),
    Policy.RANDOM: ("Random", "Cancels by a draw, whose seed is recorded."),
}
WEIGHTINGS = {
    Market.Weighting.EQUAL: ("Equal", "Every operator's bids count alike."),
    Market.Weighting.BY_HAND: ("By hand", "From 0.1 to 100, as typed below."),
    Market.Weighting.FLEET_SIZE: (
        "Logarithm of fleet size",
        "ln(1 + aircraft), worked out as each round opens. It favours large fleets, and is above 0 for a "
        "fleet of one.",
    ),
}
SHAPES = {
    Shape.NONE: ("None", "Only the capacity limits use."),
    Shape.LINEAR: ("Linear", "Each aircraft adds the same cost."),
    Shape.QUADRATIC: ("Quadratic", "The cost times the square of the number of aircraft."),
    Shape.NEAR_FULL: ("Near full", "Free up to a share of the usual capacity, and quadratic from there."),
    Shape.TABLE: ("A table", "Type the cost of 0, 1, 2, … aircraft."),
}


def explained(options: Mapping[Any, tuple[str, str]]) -> list[tuple[str, SafeString]]:
    """Choices for radio buttons, each with its explanation under its name."""
    label = '<span><strong>{}</strong> <span class="helptext">{}</span></span>'
    return [(str(value), format_html(label, *words)) for value, words in options.items()]
