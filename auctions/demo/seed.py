"""Seeding the demo once, its logins, and the rivals that keep adding trips."""

import json
import random
import secrets
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from django.conf import settings
from django.db import transaction

from auctions.demo import bay, books, history
from auctions.demo.demand import Demand
from auctions.demo.fees import post_fees
from auctions.demo.reporting import NEWCOMER, expect_reports, mark_history
from auctions.demo.simulation import USUAL_SHARE, bots, run_rounds
from auctions.models import Operator, Role, Round, Timetable, User, Vertiport
from auctions.models.accounts import DEMO_PREFIX
from auctions.selectors.market.terms import get_market
from auctions.selectors.rounds.lookup import open_round
from auctions.services.accounts import users
from auctions.services.answers import tallies
from auctions.services.errors import RefusedError
from auctions.services.journal import mark_notices_read
from auctions.services.trips.timetables import save_timetable

HISTORY = timedelta(minutes=21)
SHUTTLES = {  # from, to, minutes past midnight, minutes between departures, worth
    "FG10": ("SFO", "EMB", 0, 20, 260),
    "FG11": ("EMB", "SFO", 2, 20, 260),
    "FG20": ("SFO", "OAK", 5, 15, 180),
    "FG21": ("OAK", "SFO", 12, 15, 180),
}


@dataclass(frozen=True, slots=True)
class Login:
    role: str
    username: str
    password: str | None
    """None once the user has changed it."""


def seed(now: datetime) -> None:
    """Build the market and give it a past, unless that has been done."""
    recently = now - HISTORY
    spells = history.spells(now)
    if not User.objects.filter(username__startswith=bay.BOT_PREFIX).exists():
        if User.objects.exists() or Vertiport.objects.exists():
            raise RefusedError("This database holds a real market. Set VERTIPORT_DATA_DIR to a new folder.")
        with transaction.atomic():
            bay.build(spells[0])
            books.open_books(spells[0])
            post_fees(spells[0])
    if fresh := not Round.objects.filter(imported=False).exists():
        history.add_history(*spells, until=recently)
    if not Timetable.objects.exists():
        _add_shuttles(recently if fresh else now)
    if fresh:
        for _ in run_rounds(recently, now, random.Random(0), _share):
            pass
        mark_history(now)
        expect_reports(now)
        books.invoice_history(now)
        tallies.catch_up()
    post_fees(now)


def _add_shuttles(now: datetime) -> None:
    """The newcomer's, which leave some of its fleet free for its own first trips."""
    bot, vertiports = next(filter(_is_newcomers, bots()), None), Vertiport.objects.in_bulk(field_name="code")
    for reference, (origin, destination, minute, every, bid) in SHUTTLES.items():
        if bot and {origin, destination} <= vertiports.keys():
            route = {
                "reference": reference,
                "origin": vertiports[origin],
                "destination": vertiports[destination],
            }
            times = {"first_departure": time(0, minute), "every_minutes": every, "window_minutes": 12}
            terms = {"bid": bid, "loss_per_minute": bid // 50, "lead_minutes": 20, "may_fetch": True}
            save_timetable(bot, None, route | times | terms, now=now)


def _share(bot: User, moment: datetime) -> float:
    return 0 if _is_newcomers(bot) else USUAL_SHARE


def logins(now: datetime) -> list[Login]:
    """One for each role. The passwords are made here, and kept in the data folder for the next start."""
    path = settings.DATA_DIR / "demo-logins.json"
    if not path.exists():
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.touch(mode=0o600)
    passwords = json.loads(path.read_text() or "{}")
    found = []
    for role in Role:
        name = f"{DEMO_PREFIX}{role}"
        user = User.objects.filter(username=name).first()
        if user is None or name not in passwords:
            passwords[name] = "-".join(secrets.token_hex(2) for _ in range(4))
            operator = Operator.objects.get(code=NEWCOMER) if role == Role.OPERATOR else None
            fields = {"username": name, "role": role, "operator": operator, "is_lead": bool(operator)}
            user = users.save_user(None, user.pk if user else None, fields, now=now, password=passwords[name])
            path.write_text(json.dumps(passwords))
            mark_notices_read(user)  # they are of the made-up past
        found.append(Login(role, name, passwords[name] if user.check_password(passwords[name]) else None))
    return found


def _is_newcomers(bot: User) -> bool:
    return bot.operator is not None and bot.operator.code == NEWCOMER


class Rivals:
    """Every operator but the newcomer's adds trips once in each round."""

    def __init__(self) -> None:
        self.last_round: Round | None = None

    def bid(self, now: datetime) -> None:
        round = open_round()
        if round is None or round == self.last_round:
            return
        self.last_round = round
        books.settle_up(now)
        demand = Demand(get_market(), round, random.Random())
        for bot in bots():
            if not _is_newcomers(bot):
                try:
                    demand.bid(bot, USUAL_SHARE, now=now)
                except RefusedError:
                    continue  # the round has closed meanwhile; the next will do
