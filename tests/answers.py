"""Asking the questions of a test's market."""

from datetime import UTC, date, datetime

from auctions.models import Vertiport
from auctions.selectors.answers.questions import answer
from auctions.services.answers import tallies
from auctions.services.network import editing
from tests.trips import TripWorld

ALWAYS = date(2020, 1, 1), date(2040, 1, 1)
LATER = datetime(2039, 1, 1, tzinfo=UTC)


class AskingWorld(TripWorld):
    def ask(self, key, days=ALWAYS, user=None, now=LATER):
        tallies.catch_up()
        return answer(user or self.regulator, key, *days, now=now)

    def rows(self, key, table, *columns, **asked):
        """Of one table, as tuples of these columns."""
        [found] = (one for one in self.ask(key, **asked).tables if one.key == table)
        return [tuple(row[column] for column in columns) for row in found.rows]

    def set(self, code, **capacities):
        editing.save_place(None, Vertiport, code, capacities, now=self.now)
