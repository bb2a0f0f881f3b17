"""The seven questions, who may ask each, and the one way to ask."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.core.exceptions import PermissionDenied

from auctions.formats.tables import Sheet
from auctions.models import Tally, User
from auctions.selectors.answers import conduct, demand, earnings, gains, pooled_prices, prices, sizes
from auctions.selectors.answers.progress import untallied
from auctions.selectors.answers.shape import DAY, Asked, Findings, Table
from auctions.selectors.market.terms import get_market


@dataclass(frozen=True, slots=True)
class Question:
    key: str
    name: str
    text: str
    method: str
    work_out: Callable[[Asked], Findings]


@dataclass(frozen=True, slots=True)
class Answer:
    question: Question
    first: date
    last: date
    currency: str
    summary: str
    tables: Sequence[Table]
    rounds_to_come: int
    """Cleared rounds up to the last day that no worker has tallied yet."""
    rounds_left_out: int
    """Rounds of these days that could not be tallied."""

    @property
    def file_stem(self) -> str:
        return f"{self.question.key}-{self.first}-{self.last}"

    def sheets(self, table: str | None = None) -> dict[str, Sheet]:
        """All its tables, or the one with this key."""
        return {one.key: one.sheet(self.currency) for one in self.tables if table in (None, one.key)}


COST = "What does a landing cost, by vertiport and hour?"
FOR_OVERSEERS = (
    Question(
        "demand",
        "Demand",
        "Which vertiport or limit turns away most demand, and at what hours?",
        demand.METHOD,
        demand.turned_away,
    ),
    Question("prices", "Prices", COST, prices.METHOD, prices.landing_costs),
    Question(
        "one-more",
        "One more",
        "What would one more pad or stand have been worth?",
        gains.METHOD,
        gains.one_more,
    ),
    Question(
        "use",
        "Use",
        "Who books and does not fly, gives back late, or sits on scarce stands?",
        conduct.USE_METHOD,
        conduct.use,
    ),
    Question("size", "Size", "Do small operators win and pay like large ones?", sizes.METHOD, sizes.by_size),
    Question(
        "punctuality",
        "Punctuality",
        "Did the granted flights fly, and on time?",
        conduct.PUNCTUALITY_METHOD,
        conduct.punctuality,
    ),
    Question(
        "earnings",
        "Earnings",
        "What did the market earn, after refunds, by month, vertiport and kind?",
        earnings.METHOD,
        earnings.earnings,
    ),
)
FOR_OPERATORS = (
    Question("prices", "Prices", COST, pooled_prices.METHOD, pooled_prices.pooled_costs),
    Question("use", "Use", "Do we fly what we book?", conduct.USE_METHOD, conduct.use),
    Question(
        "punctuality",
        "Punctuality",
        "Did our flights fly, and on time?",
        conduct.PUNCTUALITY_METHOD,
        conduct.punctuality,
    ),
)
KEYS = tuple(question.key for question in FOR_OVERSEERS)


def questions(viewer: User) -> Sequence[Question]:
    return FOR_OVERSEERS if viewer.oversees else FOR_OPERATORS


def usual_days(today: date, first: date | None = None, last: date | None = None) -> tuple[date, date]:
    """An end that is left open is today, or the start of the month before the last day."""
    last = last or max(today, first or today)
    return first or (last.replace(day=1) - DAY).replace(day=1), last


def answer(
    viewer: User, key: str, first: date | None = None, last: date | None = None, *, now: datetime
) -> Answer:
    question = next((one for one in questions(viewer) if one.key == key), None)
    if question is None:
        raise PermissionDenied("This question is for regulators and administrators.")
    market = get_market()
    asked = Asked(viewer, market, *usual_days(now.astimezone(market.zone).date(), first, last), now)
    to_come = untallied().filter(starts_at__lt=asked.midnight(asked.last + DAY)).count()
    left_out = Tally.objects.filter(asked.days, status=Tally.Status.FAILED).count()
    found = question.work_out(asked)
    return Answer(
        question, asked.first, asked.last, market.currency, found.summary, found.tables, to_come, left_out
    )
