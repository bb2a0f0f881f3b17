"""How the desk names and explains the market's choices."""

from collections.abc import Mapping
from typing import Any

from django.utils.html import format_html
from django.utils.safestring import SafeString

from auctions.formats.congestion import Shape
from auctions.mechanism.case import Pricing, Resource
from auctions.mechanism.policy import Policy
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
PRICING = {
    Pricing.PSEUDO_BID: (
        "Pseudo-bid",
        "An operator pays what the others would gain if its own bids were all 0, with its aircraft still "
        "free to be moved. True bids are best, and a charge is never below 0 or above the bids won. But "
        "an aircraft that stays can be charged, and leaving a route off a menu can pay.",
    ),
    Pricing.STATUS_QUO: (
        "Status quo",
        "An operator pays what the others would gain if its aircraft stayed where they are. True bids and "
        "full menus are best, and nobody does worse than by staying out. But an operator that frees a "
        "stand can be paid for it, so the market can run a deficit.",
    ),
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
