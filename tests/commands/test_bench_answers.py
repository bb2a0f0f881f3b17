from datetime import UTC, date, datetime

from auctions.benchmark import year
from auctions.models import Flight, User
from auctions.selectors.answers.questions import KEYS, answer
from tests.answers import LATER


def test_each_day_of_the_benchmarks_history_gives_every_answer_rows_to_add_up(db):
    year.add_days("city", datetime(2027, 1, 30, tzinfo=UTC), 3, 20)
    assert Flight.objects.count() == 60
    regulator = User.objects.get(role="regulator")
    for key in KEYS:
        first, last = (
            answer(regulator, key, day, day, now=LATER) for day in (date(2027, 1, 30), date(2027, 2, 1))
        )
        assert first.tables[0].rows, key
        assert first.summary == last.summary
