"""An aircraft may come back to its own stand at a vertiport that is overfull."""

import json
from dataclasses import replace

import pytest

from auctions.formats.case_file import read_case, write_case
from auctions.formats.record import digest, read_record, write_record
from auctions.mechanism.analysis.explain import Cause, refusals
from auctions.mechanism.analysis.first_come import first_come
from auctions.mechanism.case import Leg
from auctions.mechanism.checker import breaches
from auctions.mechanism.clearing import ENGINES, Options, clear
from auctions.verification.proof import prove
from tests.formats.samples import live_record
from tests.mechanism.rounds import plane, port, round_of

RETURN = (30, Leg("Q", 0, 1), Leg("P", 2, 3))


def overfull(*more, **terms):
    """Two aircraft stand on P's one stand. A1 wants a return, and B1 outbids it to land there."""
    fleet = [plane("A1", "P", RETURN), plane("A2", "P"), plane("B1", "Q", (99, Leg("P", 0, 1))), *more]
    return round_of([port("P", stands=1), port("Q")], fleet, **terms)


@pytest.mark.parametrize("engine", ENGINES)
def test_it_comes_back_and_nobody_else_lands(engine):
    result = clear(overfull(), Options(engine))
    assert (result.allocation, result.welfare, result.payments["A"]) == ({"A1": "1"}, 30, 0)


def test_first_come_and_the_explanations_know_it():
    case = overfull()
    assert first_come(case).allocation == {"A1": "1"}
    [refused] = refusals(case, clear(case), ["A1", "B1"])
    assert (refused.aircraft, refused.obstacles[0].cause) == ("B1", Cause.OVERFULL)


def test_an_operator_cannot_hand_the_stand_to_another_of_its_aircraft():
    case = overfull(plane("C1", "P", (5, Leg("Q", 0, 1))), plane("C2", "Q", (50, Leg("P", 1, 2))))
    assert breaches(case, {"C1": "1", "C2": "1"}) == ["route 1 of C2 parks at an overfull vertiport"]


def test_its_own_stand_is_where_its_commitments_end():
    moved = plane("C1", "P", (50, Leg("P", 2, 3)), committed=(Leg("Q", 0, 1),))
    arrived = plane("D1", "Q", (50, Leg("Q", 1, 2), Leg("P", 2, 3)), committed=(Leg("P", 0, 1),))
    assert clear(overfull(moved, arrived)).allocation == {"A1": "1", "D1": "1"}


def test_a_file_that_names_no_version_has_the_exception_and_version_1_has_not():
    document = json.loads(write_case(overfull(version=1)))
    assert clear(read_case(json.dumps(document).encode())[0]).allocation == {}
    del document["format_version"]
    assert clear(read_case(json.dumps(document).encode())[0]).allocation == {"A1": "1"}


def test_a_record_of_version_1_is_proven_by_its_own_rules_and_cannot_be_relabelled():
    case = overfull(version=1)
    record, claimed = read_record(write_record(live_record(case, clear(case))).encode())
    assert not prove(record, Options()).faults
    relabelled = replace(record, case=replace(case, version=2))
    assert digest(relabelled) != claimed
    assert prove(relabelled, Options()).faults
