import random
from dataclasses import replace

from auctions.mechanism.case import Aircraft, Leg
from auctions.mechanism.repair import Policy, Schedule, at_risk, repair
from tests.mechanism.schedules import SLOTS, case_of, judge, port


def approaching(ports, **landings):
    fleet = [
        Aircraft(name, name, None, committed=(Leg(to, None, at),)) for name, (to, at) in landings.items()
    ]
    return Schedule(case_of(ports, fleet), ())


def named(schedule, *first):
    return [leg.aircraft for leg in at_risk(schedule, repair(schedule, Policy.CONGESTION), first)]


def without(schedule, names):
    fleet = {name: one for name, one in schedule.case.aircraft.items() if name not in names}
    return replace(schedule, case=replace(schedule.case, aircraft=fleet))


def test_one_stand_too_few_names_the_last_of_five_to_land():
    five = approaching([port("P", stands=4)], A=("P", 1), B=("P", 5), C=("P", 2), D=("P", 3), E=("P", 4))
    assert len(repair(five, Policy.CONGESTION).stranded) == 5
    assert named(five) == ["B"]
    assert named(five, {"C", "D"}, {"C"}) == ["C"]


def test_a_flight_that_is_simply_parked_later_does_not_take_the_stand_of_one_that_answers_for_it():
    ports = [port("P", stands=[2] * 4 + [1] * 4, arrivals=1)]
    schedule = approaching(ports, A=("P", 0), B=("P", 1), C=("P", 1))
    schedule = replace(schedule, stands_until={("B", 1): 2, ("C", 1): 2})
    assert not repair(without(schedule, named(schedule)), Policy.CONGESTION).stranded


def test_the_rest_fit_without_those_named_and_none_is_named_needlessly():
    sizes = set()
    for seed in range(150):
        rng = random.Random(seed)
        ports = [
            port(code, arrivals=rng.randint(0, 3), stands=[rng.randint(2, 5) for _ in range(SLOTS)])
            for code in "PQ"
        ]
        schedule = approaching(ports, **{name: (rng.choice("PQ"), rng.randrange(5)) for name in "ABCDEF"})
        risky = set(named(schedule, rng.sample("ABCDEF", 2)))
        assert not judge(without(schedule, risky), ()).stranded, seed
        assert all(judge(without(schedule, risky - {one}), ()).stranded for one in risky), seed
        sizes.add(len(risky))
    assert sizes >= {1, 2, 3, 4}
