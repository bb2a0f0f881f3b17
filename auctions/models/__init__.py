"""Tables and their constraints."""

from auctions.models import triggers
from auctions.models.accounts import Operator, Role, User
from auctions.models.alarms import Alarm
from auctions.models.answers import FlightRequest, Gain, Idling, Landing, Takings, Tally
from auctions.models.api import ApiToken, IdempotentRequest
from auctions.models.books import Invoice, Payment
from auctions.models.events import Delivery, Event, Webhook
from auctions.models.fees import Fee
from auctions.models.fleet import Aircraft, AircraftType, Application
from auctions.models.flights import Disruption, Flight, Reservation
from auctions.models.health import Heartbeat
from auctions.models.journal import Change, Notice
from auctions.models.ledger import LedgerEntry, Repricing
from auctions.models.maps import MapLayer
from auctions.models.market import Market
from auctions.models.menus import Menu, Route
from auctions.models.network import CapacityRule, Closure, PastNetwork, Place, RollingLimit, Sector, Vertiport
from auctions.models.rounds import Batch, Finding, Outcome, Round, Snapshot
from auctions.models.studies import Study
from auctions.models.trips import Offer, Timetable, Trip, TripState

__all__ = [
    "Aircraft",
    "AircraftType",
    "Alarm",
    "ApiToken",
    "Application",
    "Batch",
    "CapacityRule",
    "Change",
    "Closure",
    "Delivery",
    "Disruption",
    "Event",
    "Fee",
    "Finding",
    "Flight",
    "FlightRequest",
    "Gain",
    "Heartbeat",
    "IdempotentRequest",
    "Idling",
    "Invoice",
    "Landing",
    "LedgerEntry",
    "MapLayer",
    "Market",
    "Menu",
    "Notice",
    "Offer",
    "Operator",
    "Outcome",
    "PastNetwork",
    "Payment",
    "Place",
    "Repricing",
    "Reservation",
    "Role",
    "RollingLimit",
    "Round",
    "Route",
    "Sector",
    "Snapshot",
    "Study",
    "Takings",
    "Tally",
    "Timetable",
    "Trip",
    "TripState",
    "User",
    "Vertiport",
    "Webhook",
    "triggers",
]
