from decimal import Decimal

import pytest

from auctions.mechanism.case import Leg, Pricing
from auctions.mechanism.case.result import CheckError, Finding, Status, UnprovenError
from auctions.mechanism.checker import accept, assemble, settle_bounded
from tests.mechanism.rounds import one_landing, plane, port, round_of

A_FLIES, B_FLIES = {"A1": "1"}, {"B1": "1"}


def test_each_gap_widens_one_end_of_a_range():
    findings = [Finding(None, A_FLIES, Decimal(4)), Finding("A", B_FLIES, Decimal(6))]
    result = assemble(one_landing(weights={"A": 2}), findings)
    assert (result.status, result.welfare, result.welfare_bound) == (Status.BOUNDED, 24, 28)
    assert (result.payments["A"], result.charge_ranges["A"]) == (Decimal("3.5"), (1.5, 6.5))


def test_a_counterfactual_that_beats_the_allocation_is_granted():
    result = assemble(one_landing(), [Finding(None, B_FLIES, Decimal(6)), Finding("B", A_FLIES, Decimal(0))])
    assert (result.allocation, result.payments, result.gap) == (A_FLIES, {"A": 7, "B": 0}, 1)


def test_with_no_finding_the_bound_is_every_highest_bid():
    result = assemble(one_landing(), [])
    assert (result.allocation, result.welfare_bound) == ({}, 19)


def test_a_lost_counterfactual_under_status_quo_grounds_only_those_in_the_way():
    fleet = [
        plane("A1", "Q", (1, Leg("P", 0, 1))),
        plane("B1", "P", (8, Leg("Q", 0, 1))),
        plane("C1", "P", (100, Leg("R", 0, 1))),
    ]
    case = round_of([port("P"), port("Q", stands=1), port("R")], fleet, pricing=Pricing.STATUS_QUO)
    result = assemble(case, [Finding(None, {"A1": "1", "B1": "1", "C1": "1"}, Decimal(0))])
    assert (result.counterfactuals["A"], result.payments["A"]) == ({"C1": "1"}, -8)


@pytest.mark.parametrize(
    ("findings", "message"),
    [
        ([Finding(None, A_FLIES | B_FLIES, Decimal(1))], "breaks a rule"),
        ([Finding(None, B_FLIES, Decimal(1)), Finding("B", A_FLIES, None)], "bound on the welfare is false"),
        ([Finding(None, A_FLIES, Decimal(1)), Finding("B", B_FLIES, Decimal(1))], "bound for B is false"),
    ],
)
def test_findings_that_contradict_each_other_are_refused(findings, message):
    with pytest.raises(CheckError, match=message):
        assemble(one_landing(), findings)


def test_every_operator_needs_a_bound():
    with pytest.raises(CheckError, match="one bound for each operator: B"):
        settle_bounded(one_landing(), A_FLIES, {"A": B_FLIES, "B": A_FLIES}, Decimal(13), {"A": Decimal(8)})


@pytest.mark.parametrize(
    ("gap", "share", "claim"), [(3, "0.19", "within 19% of the best"), (0, "0", "optimal")]
)
def test_the_allowed_gap_is_a_share_of_the_bound(gap, share, claim):
    result = assemble(one_landing(), [Finding(None, A_FLIES, Decimal(gap))])
    assert accept(result, Decimal("0.2")) is result
    with pytest.raises(UnprovenError, match=claim) as unproven:
        accept(result, Decimal(share))
    assert unproven.value.best == A_FLIES
