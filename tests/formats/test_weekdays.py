from itertools import combinations

import pytest

from auctions.formats.errors import FormatError
from auctions.formats.weekdays import read_weekdays, write_weekdays

SPELLINGS = {
    "12345": ["Mon-Fri", "monday to friday", "Weekdays", "1-5", "12345..", "12345--", "Mo – Fr"],
    "135": ["135", "1.3.5..", "1-3-5--", "Mon, Wed and Fri", "Mondays/Wednesdays/Fridays", "5 3 1"],
    "1567": ["Fri-Mon"],
    "24": ["Tues & Thurs"],
    "1234567": ["Daily", "every day"],
}


@pytest.mark.parametrize("digits", SPELLINGS)
def test_days_are_read_as_people_write_them(digits):
    assert {read_weekdays(text) for text in SPELLINGS[digits]} == {digits}


@pytest.mark.parametrize("text", ["", "T", "0", "18", "Mon-", "Mon-Wed-Fri", "daily except Sun", "X67"])
def test_what_is_unclear_is_refused(text):
    with pytest.raises(FormatError):
        read_weekdays(text)


def test_every_set_of_days_reads_back():
    for digits in ("".join(days) for count in range(1, 8) for days in combinations("1234567", count)):
        assert read_weekdays(write_weekdays(digits)) == digits
    assert write_weekdays("1236") == "Mon-Wed, Sat"
