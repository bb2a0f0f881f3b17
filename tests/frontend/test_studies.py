import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from auctions.models import Role, Study
from auctions.services.accounts import users
from auctions.services.studies import running


def url(name, *args):
    return reverse(f"studies:{name}", args=args)


def answered(world, kind, user=None, **parameters):
    study = running.ask(user or world.regulator, world.round.pk, kind, parameters, now=world.now)
    running.run(study.pk)
    return study


@pytest.mark.parametrize(
    ("posted", "finding"),
    [
        ({"kind": "pad", "vertiport": "QUAY"}, "Welfare would have been 70.00\xa0USD higher, and 1 aircraft"),
        ({"kind": "stand", "vertiport": "QUAY"}, "Welfare would have been the same, and no aircraft"),
        ({"kind": "weights", "weights.BREEZE": "2"}, "bids won would have been 50.00\xa0USD lower, and 2"),
        ({"kind": "pricing"}, "Revenue would have been the same"),
        ({"kind": "first-come"}, "First come"),
        ({"kind": "congestion", "congestion_weights": "1, 2 5"}, "What less congestion costs"),
    ],
)
def test_a_study_is_asked_awaited_and_shown(world, client_for, posted, finding):
    client = client_for(world.regulator)
    assert "Working it out" in client.post(url("round", world.contest().pk), posted, follow=True).text
    study = Study.objects.get()
    assert client.get(url("progress", study.pk)).json() == {
        "state": "waiting",
        "done": 0,
        "total": study.solves,
    }
    running.run(study.pk)
    assert finding in client.get(url("detail", study.pk)).text


@pytest.mark.parametrize(
    ("posted", "field", "cause"),
    [
        ({"kind": "congestion", "congestion_weights": "0,5 1"}, "congestion_weights", "'0,5' is no number"),
        ({"kind": "weights", "weights.ALTO": "-1"}, "weights.ALTO", "from 0.1 to 100"),
        ({"kind": "weights"}, "__all__", "Change at least one"),
    ],
)
def test_a_refusal_is_shown_at_its_field(world, client_for, posted, field, cause):
    response = client_for(world.regulator).post(url("round", world.contest().pk), posted)
    (form,) = (form for form in response.context["forms"] if form.is_bound)
    assert cause in form.errors[field][0]


def test_operators_are_kept_from_studies_and_rivals_explanations(world, client_for):
    round = world.contest()
    whole, theirs = answered(world, "first-come"), answered(world, "winning-bid", aircraft="B1", route="1")
    client = client_for(world.owner)
    for path in (url("index"), url("trends"), url("round", round.pk), url("detail", whole.pk)):
        assert client.get(path).status_code == 403
    for path in (
        url("progress", whole.pk),
        url("progress", theirs.pk),
        url("explain", round.pk) + "?operator=BREEZE",
    ):
        assert client.get(path).status_code == 404
    assert client.post(url("winning-bid", round.pk), {"aircraft": "B1", "route": "1"}).status_code == 404


def test_the_losers_page_names_no_rival_or_bid_until_it_asks(world, client_for):
    world.open()
    world.bid(world.owner, "A1", "987.65")
    world.bid(world.rival, "B1", 70)
    round, client = world.clear(), client_for(world.rival)
    page = client.get(url("explain", round.pk)).text
    assert "Quay has no free pad" in page
    assert not any(secret in page for secret in ("987.65", ">A1", "Alto"))
    response = client.post(url("winning-bid", round.pk) + "?page=1", {"aircraft": "B1", "route": "1"})
    study = Study.objects.get()
    assert response.url == f"{url('explain', round.pk)}?page=1#study-{study.pk}"
    running.run(study.pk)
    assert "Lowest winning bid 987.65" in client.get(response.url).text


def test_the_explanation_leads_with_what_lost_and_folds_the_rest(world, client_for):
    world.add_aircraft(world.alto, "PIER", "A3")
    world.open()
    world.bid(world.rival, "B1", 500)
    for aircraft, places in {"A1": ["ROOF", "QUAY"], "A2": ["QUAY", "ROOF"], "A3": ["QUAY"]}.items():
        routes = (world.route(50 - n, world.leg(place, 1, 2)) for n, place in enumerate(places))
        world.file(world.owner, aircraft, *routes)
    page = client_for(world.owner).get(url("explain", world.clear().pk)).text
    parts = ["Granted nothing", ">A3", "Lost their first", ">A2", "Won their first", ">A1", "The charge"]
    assert sorted(parts, key=page.index) == parts
    unfolded = re.sub("</summary>.*?</details>", "", page, flags=re.S)
    assert (page.count("Refused"), unfolded.count("Refused"), unfolded.count("no free pad")) == (3, 1, 2)


def test_pages_with_nothing_to_show_say_so(world, client_for):
    regulator = client_for(world.regulator)
    assert "No round has cleared" in regulator.get(url("index")).text
    assert "has cleared yet" in regulator.get(url("trends") + "?rounds=many").text
    world.open()
    round = world.clear()
    assert "Nobody asked to fly" in regulator.get(url("round", round.pk)).text
    assert "Alto asked for no routes" in regulator.get(url("explain", round.pk)).text
    late = world.add_user(
        "late", Role.OPERATOR, users.save_operator(None, "LATE", {"name": "Late"}, now=world.now)
    )
    assert "nothing to explain" in client_for(late).get(url("explain", round.pk)).text


def test_no_page_makes_more_queries_as_its_rows_grow(world, client_for):
    client = client_for(world.regulator)

    def queries():
        paths = [url("index"), url("trends"), url("round", world.round.pk), url("explain", world.round.pk)]
        with CaptureQueriesContext(connection) as captured:
            assert {client.get(path).status_code for path in paths} == {200}
        return len(captured)

    world.contest()
    answered(world, "first-come")
    few = queries()
    world.open()
    for user, aircraft, bid in ((world.owner, "A2", 5), (world.rival, "B2", 9)):
        world.file(user, aircraft, *(world.route(bid - n, world.leg("ROOF", n, n + 1)) for n in range(3)))
    world.clear()
    for kind in ("first-come", "pricing"):
        answered(world, kind)
    for route in "23":
        answered(world, "winning-bid", aircraft="A2", route=route)
    assert queries() == few
