"""Sealed bids. Read them through `auctions.selectors.bidding.menus`, which takes the viewer."""

from datetime import datetime

from django.db import models
from django.db.models import Q

from auctions.mechanism.feasibility.validity import MAX_BID
from auctions.models.accounts import User
from auctions.models.base import AppendOnly, AppendOnlyQuerySet
from auctions.models.fleet import Aircraft
from auctions.models.network import Vertiport
from auctions.models.rounds import Round
from auctions.planning.legs import TimedLeg, TimedRoute
from auctions.planning.performance import turnaround_ends


class Menu(models.Model):
    """One version of an aircraft's bids in a round. Every version is kept, and the latest counts."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="menus")
    aircraft = models.ForeignKey(Aircraft, models.PROTECT, related_name="menus")
    version = models.PositiveIntegerField()
    latest = models.BooleanField(default=True)
    withdrawn = models.BooleanField(default=False)
    origin = models.ForeignKey(Vertiport, models.PROTECT, null=True, blank=True, related_name="+")
    stay_value = models.DecimalField(max_digits=10, decimal_places=2)
    turnaround_minutes = models.PositiveSmallIntegerField(null=True, blank=True)
    """Its aircraft's, as it was filed. The first release did not keep it."""
    size = models.PositiveIntegerField(default=0)
    """Its legs and sector slots."""
    salt = models.CharField(max_length=32)
    receipt = models.CharField(max_length=64, unique=True)
    filed_at = models.DateTimeField()
    filed_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    note = models.TextField(blank=True)
    """Why the market itself filed this version."""

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["round", "aircraft", "version"], name="menu_version"),
            models.UniqueConstraint(
                fields=["round", "aircraft"], condition=Q(latest=True), name="one_latest_menu"
            ),
            models.CheckConstraint(name="menu_stay_value", condition=Q(stay_value__range=(0, MAX_BID))),
        ]

    def __str__(self) -> str:
        return f"{self.aircraft}, round {self.round_id}, version {self.version}"

    @property
    def timed_routes(self) -> tuple[TimedRoute, ...]:
        return tuple(TimedRoute(route.bid, route.timed_legs) for route in self.routes.all())

    def ready_after(self, lands_at: datetime) -> datetime:
        """After a late arrival. A turnaround that has grown since is ignored, or it would buy a refund."""
        known = (self.turnaround_minutes, self.aircraft.turnaround_minutes)
        return turnaround_ends(lands_at, min(minutes for minutes in known if minutes is not None))


class Route(AppendOnly):
    menu = models.ForeignKey(Menu, models.PROTECT, related_name="routes")
    number = models.PositiveSmallIntegerField()
    """From 1. As text, it is the route's ID in the snapshot."""
    bid = models.DecimalField(max_digits=10, decimal_places=2)
    legs = models.JSONField()

    objects = AppendOnlyQuerySet.as_manager()

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["menu", "number"], name="route_number"),
            models.CheckConstraint(name="route_bid", condition=Q(bid__range=(0, MAX_BID))),
        ]

    def __str__(self) -> str:
        return f"Route {self.number}"

    @property
    def timed_legs(self) -> tuple[TimedLeg, ...]:
        return tuple(map(TimedLeg.from_json, self.legs))
