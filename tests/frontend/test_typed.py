from datetime import time, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from auctions.models import CapacityRule, Change, Notice, Sector, Vertiport
from auctions.services.journal import notify
from frontend.rounds.gap import GapField
from frontend.typed import ClockField, DegreesField, MoneyField, NumberField


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        (MoneyField("USD"), "$1,250", 1250),
        (MoneyField("EUR"), "120,50 €", Decimal("120.5")),
        (MoneyField("USD", required=False), " ", None),
        (NumberField(), "1,5", Decimal("1.5")),
        (NumberField(), "1.125", Decimal("1.125")),
        (GapField(), "0,5", Decimal("0.005")),
        (DegreesField("longitude"), "W122°30'", -122.5),
        (DegreesField("latitude"), "0", 0),
        (ClockField(), "0805", time(8, 5)),
    ],
)
def test_a_field_takes_what_a_sheet_takes(field, text, value):
    assert field.clean(text) == value


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [
        (MoneyField("EUR"), "1.250", "write 1250 or 1.25"),
        (MoneyField("EUR"), "$5", "does not stand for EUR"),
        (NumberField(), "1,125", "is ambiguous"),
        (DegreesField("latitude"), "91", "is not a latitude"),
        (ClockField(), "08:05Z", "on the local clock"),
    ],
)
def test_a_field_refuses_what_it_could_misread(field, text, cause):
    with pytest.raises(ValidationError, match=cause):
        field.clean(text)


def test_the_next_page_goes_on_where_the_last_ended(world, client_for):
    def tell(count):
        notify(
            (Notice(operator=world.alto, kind=Notice.Kind.MENU, text="Hi") for _ in range(count)),
            now=world.now,
        )

    tell(60)
    client, before = client_for(world.owner), list(Notice.objects.filter(operator=world.alto))
    first = client.get("/notices/")
    assert "cursor=" in first.text
    tell(5)
    second = client.get("/notices/", {"page": 2, "cursor": first.context["page"].cursor})
    assert [*first.context["page"], *second.context["page"]] == before


def test_every_place_that_a_market_can_hold_is_closed_at_once(
    world, client_for, django_assert_max_num_queries
):
    for kind, count in ((Vertiport, 1997), (Sector, 1999)):
        names = (f"{kind.__name__[0]}{n}" for n in range(count))
        kind.objects.bulk_create(kind(code=name, name=name, latitude=1, longitude=2) for name in names)
    codes = [place.code for kind in (Vertiport, Sector) for place in kind.objects.all()]
    form = {"places": codes, "ends_at": f"{world.now + timedelta(hours=1):%d%b%y %H%M}Z", "reason": "Fog"}
    client = client_for(world.administrator)
    with django_assert_max_num_queries(300):
        assert client.post("/administration/capacity/closure/", form).status_code == 302
    assert CapacityRule.objects.count() == Change.objects.filter(action="capacity rule added").count() == 4000


@pytest.mark.parametrize(
    "seen", ["[" * 5000, "9" * 5000, '{"a": "\\ud800"}'], ids=["deep", "long", "no text"]
)
def test_damaged_json_in_a_hidden_field_is_refused_and_the_form_shown_again(world, client_for, seen):
    page = client_for(world.administrator).post(
        "/books/operators/ALTO/terms/", {"seen": seen, "credit_limit": 5}
    )
    assert "Load this page again." in page.text
    world.alto.refresh_from_db()
    assert world.alto.credit_limit is None
