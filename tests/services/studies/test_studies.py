from datetime import timedelta
from decimal import Decimal

import pytest
from django.apps import apps
from django.core.exceptions import ObjectDoesNotExist, PermissionDenied

from auctions.formats.case_file import write_case
from auctions.models import Round, Study
from auctions.selectors.rounds.records import unsealed_case, unsealed_result
from auctions.selectors.studies.reports import studies as visible
from auctions.services import jobs
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.rounds import clearing, lifecycle
from auctions.services.studies import running

LOST = {"aircraft": "B1", "route": "1"}


@pytest.fixture
def contest(world):
    world.wait()
    world.contest()
    return world


@pytest.fixture
def queued(monkeypatch):
    sent = []
    monkeypatch.setattr(running, "queue", lambda task, study_id: sent.append(study_id))
    return sent


def ask(world, kind, parameters=None, user=None):
    return running.ask(user or world.regulator, world.round.pk, kind, parameters or {}, now=world.now)


def run(world, study):
    running.run(study.pk, clock=lambda: world.now)
    study.refresh_from_db()
    return study


def charges(outcome):
    return {operator["operator"]: Decimal(operator["charge"]) for operator in outcome["operators"]}


@pytest.mark.parametrize(
    ("kind", "parameters", "granted", "paid"),
    [
        ("first-come", {}, 1, {"ALTO": 0, "BREEZE": 0}),
        ("pricing", {}, 1, {"ALTO": 70, "BREEZE": 0}),
        ("weights", {"weights": {"BREEZE": 2}}, 1, {"ALTO": 0, "BREEZE": 60}),
        ("pad", {"vertiport": "QUAY"}, 2, {"ALTO": 0, "BREEZE": 0}),
        ("stand", {"vertiport": "QUAY"}, 1, {"ALTO": 70, "BREEZE": 0}),
    ],
)
def test_a_study_sets_another_outcome_beside_the_real_one(contest, kind, parameters, granted, paid):
    study = run(contest, ask(contest, kind, parameters))
    assert (study.status, study.solves_done) == ("done", study.solves)
    assert charges(study.answer["cleared"]) == {"ALTO": 70, "BREEZE": 0}
    assert (study.answer["studied"]["granted"], charges(study.answer["studied"])) == (granted, paid)


def test_the_curve_has_one_point_for_each_weight_in_order(contest):
    study = run(contest, ask(contest, "congestion", {"congestion_weights": [10, "2.0", 2, "-0"]}))
    assert [point["congestion_weight"] for point in study.answer["points"]] == ["0", "2", "10"]


def test_a_cent_above_the_stated_bid_wins_and_a_cent_below_loses(contest):
    stated = Decimal(run(contest, ask(contest, "winning-bid", LOST, contest.rival)).answer["bid"])
    assert stated == 120
    for bid, winner in ((stated + Decimal("0.01"), "B1"), (stated - Decimal("0.01"), "A1")):
        case = write_case(unsealed_case(contest.round)).replace('"bid": 70.00', f'"bid": {bid}')
        again = lifecycle.import_round(None, case.encode(), "again", now=contest.now)
        clearing.clear_round(again.pk, clock=lambda: contest.now)
        assert list(unsealed_result(again).allocation) == [winner]


def test_a_study_writes_no_row_but_its_own(contest):
    def market():
        others = (model for model in apps.get_app_config("auctions").get_models() if model is not Study)
        return {model: list(model.objects.order_by("pk").values()) for model in others}

    before = market()
    assert run(contest, ask(contest, "pad", {"vertiport": "QUAY"})).status == "done"
    assert market() == before


def test_a_question_is_worked_out_once_however_it_is_spelt(contest, queued, monkeypatch):
    study = run(contest, ask(contest, "weights", {"weights": {"BREEZE": "2.00", "ALTO": 1}}))
    monkeypatch.delattr(running, "work_out")
    assert ask(contest, "weights", {"weights": {"BREEZE": 2}}, contest.administrator) == study
    assert run(contest, study).attempts == 1
    assert queued == [study.pk]


@pytest.mark.parametrize(
    ("kind", "parameters", "place"),
    [
        ("horoscope", {}, "kind"),
        ("pricing", {"rule": "mine"}, "parameters"),
        ("stand", ["QUAY"], "parameters"),
        ("stand", {"vertiport": ["QUAY"]}, "vertiport"),
        ("pad", {"vertiport": "MOON"}, "vertiport"),
        ("congestion", {"congestion_weights": "12"}, "congestion_weights"),
        ("congestion", {"congestion_weights": list(range(13))}, "congestion_weights"),
        *(
            ("congestion", {"congestion_weights": [bad]}, "congestion_weights")
            for bad in (-1, "NaN", "Infinity", "1e999999", "1e-9", "0,5", None, True)
        ),
        ("weights", {"weights": {"NOBODY": 2}}, "weights"),
        ("weights", {"weights": {"ALTO": 0}}, "weights.ALTO"),
        ("weights", {"weights": {"ALTO": 1}}, ""),
        ("winning-bid", {"aircraft": "A1", "route": "1"}, "route"),
        ("winning-bid", {"aircraft": "B1", "route": "9"}, "route"),
    ],
)
def test_a_bad_question_is_refused_with_its_place(contest, kind, parameters, place):
    with pytest.raises(RefusedError) as refusal:
        ask(contest, kind, parameters)
    assert [problem.place for problem in refusal.value.problems] == [place]
    assert not Study.objects.exists()


def test_an_open_round_cannot_be_studied(world):
    world.open()
    with pytest.raises(ConflictError, match="only a cleared round"):
        ask(world, "first-come")


def test_an_unproven_round_has_no_lowest_winning_bid(contest):
    Round.objects.update(unproven=True)
    with pytest.raises(RefusedError, match="not proven optimal"):
        ask(contest, "winning-bid", LOST, contest.rival)


def test_an_operator_asks_and_sees_only_about_its_own_routes(contest):
    with pytest.raises(PermissionDenied):
        ask(contest, "first-come", user=contest.owner)
    for aircraft in ("B1", "B2", "nobody's"):
        with pytest.raises(ObjectDoesNotExist, match="no such aircraft"):
            ask(contest, "winning-bid", {"aircraft": aircraft, "route": "1"}, contest.owner)
    whole, own = ask(contest, "first-come"), ask(contest, "winning-bid", LOST)
    assert list(visible(contest.rival)) == [own]
    assert list(visible(contest.owner)) == []
    assert list(visible(contest.administrator)) == [own, whole]


def test_a_case_files_operator_is_not_the_markets_of_the_same_code(contest):
    data = write_case(unsealed_case(contest.round)).encode()
    contest.round = lifecycle.import_round(None, data, "copy", now=contest.now)
    contest.clear()
    ask(contest, "winning-bid", LOST)
    assert not visible(contest.rival).exists()
    with pytest.raises(ObjectDoesNotExist):
        ask(contest, "winning-bid", LOST, contest.rival)


def test_each_user_has_an_allowance(contest, monkeypatch):
    def ask_at(weight, user=None):
        return ask(contest, "congestion", {"congestion_weights": [weight]}, user)

    waiting = [ask_at(weight) for weight in range(running.MOST_WAITING)]
    with pytest.raises(ConflictError, match="with the workers"):
        ask_at(99)
    assert Study.objects.count() == running.MOST_WAITING
    assert ask_at(0) == waiting[0]
    assert ask_at(98, contest.administrator).status == "waiting"
    run(contest, waiting[0])
    monkeypatch.setattr(running, "MOST_A_DAY", running.MOST_WAITING)
    with pytest.raises(ConflictError, match="in 24 hours"):
        ask_at(99)
    contest.wait(days=1)
    assert ask_at(99).status == "waiting"


def test_a_study_out_of_time_fails_and_can_be_asked_again(contest, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(running, "TIME_LIMIT", timedelta(0))
        failed = run(contest, ask(contest, "pricing"))
    assert (failed.status, failed.answer) == ("failed", None)
    assert "no proven answer" in failed.failure
    assert run(contest, ask(contest, "pricing")).status == "done"


def test_an_errors_own_words_never_reach_the_asker(contest, monkeypatch):
    def broken(*args):
        raise ValueError("A1 bid 120")

    monkeypatch.setattr(running, "work_out", broken)
    study = run(contest, ask(contest, "winning-bid", LOST, contest.rival))
    assert study.status == "failed"
    assert "120" not in study.failure


def die(world, study, monkeypatch):
    def killed(*args):
        raise SystemExit

    with monkeypatch.context() as patch:
        patch.setattr(running, "work_out", killed)
        with pytest.raises(SystemExit):
            run(world, study)


def test_a_dead_workers_study_is_queued_again(contest, queued, monkeypatch):
    study = ask(contest, "pricing")
    die(contest, study, monkeypatch)
    assert run(contest, study).status == "waiting"  # The lease still holds.
    contest.at += jobs.LEASE + running.REQUEUE_AFTER
    running.supervise(contest.now)
    running.supervise(contest.now)
    assert queued == [study.pk, study.pk]
    assert run(contest, study).status == "done"


def test_a_study_that_kills_its_workers_is_given_up(contest, monkeypatch):
    study = ask(contest, "pricing")
    for _ in range(running.MOST_ATTEMPTS):
        die(contest, study, monkeypatch)
        contest.at += 2 * jobs.LEASE
    assert run(contest, study).status == "waiting"
    running.supervise(contest.now)
    assert "stopped 3 times" in run(contest, study).failure


def test_a_study_that_no_worker_takes_is_given_up(contest):
    study = ask(contest, "pricing")
    running.supervise(contest.now + 2 * running.GIVE_UP_AFTER)
    assert "No worker" in run(contest, study).failure
