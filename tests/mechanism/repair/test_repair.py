from dataclasses import replace
from decimal import Decimal

import pulp
import pytest

from auctions.mechanism.case import Aircraft, Crossing, Leg, Movements, RollingLimit, Sector
from auctions.mechanism.case.result import UnprovenError
from auctions.mechanism.clearing import Options
from auctions.mechanism.repair import Grant, Policy, Schedule, Stranded, conflicts, repair
from tests.mechanism.schedules import (
    best_sets,
    case_of,
    grant,
    judge,
    port,
    profile,
    random_schedule,
    schedule_of,
)

every_policy = pytest.mark.parametrize("policy", Policy)


def airborne(name, destination, arrives):
    return Aircraft(name, name, None, committed=(Leg(destination, None, arrives),))


def one_pad(**rest):
    grants = [grant("A1", "P", "Q", 1, 10), grant("B1", "P", "Q", 1, 7)]
    return schedule_of([port("P"), port("Q", arrivals=1)], grants, **rest)


@pytest.mark.parametrize("batch", range(5))
def test_repair_agrees_with_enumeration(batch):
    for seed in range(40 * batch, 40 * batch + 40):
        schedule = random_schedule(seed)
        names = frozenset(g.id for g in schedule.grants)
        assert conflicts(schedule).keys() == judge(schedule, names).conflicts, seed
        best = best_sets(schedule)
        for policy in Policy:
            plan = repair(schedule, policy, seed=seed)
            kept = frozenset(names - plan.cancelled.keys())
            assert kept in best, (seed, policy)
            assert sorted(leg.aircraft for leg in plan.stranded) == sorted(a for a, _ in best[kept].stranded)
            assert plan.lost_value == sum(g.bid for g in schedule.grants if g.id not in kept)
            if policy is Policy.EFFICIENCY:
                assert best[kept].welfare == max(verdict.welfare for verdict in best.values()), seed


@every_policy
def test_nothing_is_cancelled_only_to_ease_congestion(policy):
    ports = [port("P"), port("Q", table=(0, 50))]
    schedule = schedule_of(ports, [grant("A1", "P", "Q", 1, 1)], congestion_weight=Decimal(1))
    assert not conflicts(schedule)
    assert not repair(schedule, policy).cancelled


def test_efficiency_keeps_the_higher_weighted_bid():
    plan = repair(one_pad(), Policy.EFFICIENCY)
    assert plan.cancelled == {"B1": "Q has no free pad for a landing at time 3 (it takes 1 a slot)."}
    assert plan.lost_value == 7
    assert list(repair(one_pad(weights={"B": 2}), Policy.EFFICIENCY).cancelled) == ["A1"]


def test_efficiency_counts_the_flights_that_a_cancellation_voids():
    schedule = one_pad()
    schedule = replace(schedule, grants=(*schedule.grants, grant("B2", "Q", "P", 4, 4)))
    assert list(repair(schedule, Policy.EFFICIENCY).cancelled) == ["A1"]


def test_congestion_cancels_the_flight_into_the_fullest_vertiport():
    ports = [port("P", departures=1), port("Q", stands=2), port("R", stands=9)]
    schedule = schedule_of(ports, [grant("A1", "P", "Q", 1, 99), grant("B1", "P", "R", 1, 1)])
    assert {
        name for seed in range(8) for name in repair(schedule, Policy.CONGESTION, seed=seed).cancelled
    } == {"A1"}


def test_the_draw_depends_on_the_seed_alone():
    schedule = one_pad()
    backwards = replace(schedule, grants=schedule.grants[::-1])
    draws = [repair(schedule, Policy.RANDOM, seed=seed) for seed in range(12)]
    assert draws == [repair(backwards, Policy.RANDOM, seed=seed) for seed in range(12)]
    assert {tuple(plan.cancelled) for plan in draws} == {("A1",), ("B1",)}


@pytest.mark.parametrize("policy", [Policy.CONGESTION, Policy.RANDOM])
def test_two_policies_need_no_solver(policy, monkeypatch):
    monkeypatch.delattr(pulp.LpProblem, "solve")
    assert len(repair(one_pad(), policy).cancelled) == 1


def test_efficiency_gives_no_plan_without_a_proof():
    with pytest.raises(UnprovenError):
        repair(one_pad(), Policy.EFFICIENCY, options=Options(time_limit=0))


@every_policy
def test_a_cancelled_aircraft_keeps_its_stand_from_the_next_flight(policy):
    ports = [port("P", stands=1), port("Q", arrivals=0), port("R")]
    schedule = schedule_of(ports, [grant("A1", "P", "Q", 1, 5), grant("B1", "R", "P", 2, 5)])
    assert conflicts(schedule) == {"A1": "Q is closed to landings at time 3."}
    assert repair(schedule, policy).cancelled["B1"] == "P has no free stand at time 4 (it has 1)."


@every_policy
def test_a_later_grant_survives_if_it_can_still_be_flown(policy):
    grants = [grant("A1", "P", "Q", 0, 5), grant("A2", "Q", "P", 2, 5), grant("A3", "P", "R", 4, 5)]
    plan = repair(schedule_of([port("P"), port("Q", arrivals=0), port("R")], grants), policy)
    assert list(plan.cancelled) == ["A1", "A2"]
    assert plan.cancelled["A2"] == "The aircraft will not be at Q at time 3."


@every_policy
@pytest.mark.parametrize("seed", range(4))
def test_the_flight_that_an_airborne_aircraft_relies_on_is_kept(policy, seed):
    ports = [port("P", stands=1), port("Q", arrivals=1), port("R")]
    grants = [grant("A1", "P", "Q", 1, 1), grant("B1", "R", "Q", 1, 99)]
    plan = repair(schedule_of(ports, grants, [airborne("Z", "P", 3)]), policy, seed=seed)
    assert (list(plan.cancelled), plan.stranded) == (["B1"], ())


@every_policy
def test_a_leg_with_nowhere_to_land_is_stranded(policy):
    ports = [port("P", stands=1), port("Q", arrivals=0)]
    plan = repair(schedule_of(ports, [grant("A1", "P", "Q", 1, 1)], [airborne("Z", "P", 3)]), policy)
    assert plan.stranded == (Stranded("Z", "P", 3, "P has no free stand at time 4 (it has 1)."),)


@every_policy
def test_parked_aircraft_may_overfill_a_vertiport_and_leave_it(policy):
    parked = [Aircraft(name, name, "P") for name in "YZ"]
    plan = repair(
        schedule_of([port("P", stands=1), port("Q")], [grant("A1", "P", "Q", 3, 1)], parked), policy
    )
    assert (plan.cancelled, plan.stranded) == ({}, ())


@every_policy
def test_a_rolling_limit_reaches_back(policy):
    limit = RollingLimit(("P",), Movements.DEPARTURES, 3, 1, earlier=(0, 1))
    schedule = schedule_of([port("P"), port("Q")], [grant("A1", "P", "Q", 1, 1)], limits=(limit,))
    assert "limit on take-offs at P (1 in 3 slots)" in repair(schedule, policy).cancelled["A1"]


@every_policy
@pytest.mark.parametrize(
    ("leaves", "cancelled"),
    [(3, {}), (4, {"A1": "The aircraft will not be outside the network at time 4."})],
)
def test_a_grant_from_outside_begins_in_its_first_sector(policy, leaves, cancelled):
    leaving = Aircraft("A", "A", "P", committed=(Leg(None, 0, leaves),))
    back = Grant("A1", "A", None, Decimal(5), (Leg("P", None, 6, (Crossing("S", 3, 6),)),))
    case = case_of([port("P")], [leaving], sectors={"S": Sector("S", "S", 0, 0, profile())})
    assert repair(Schedule(case, (back,)), policy).cancelled == cancelled
