import pytest

from auctions.mechanism.case.synthetic import SIZES, make_case
from auctions.mechanism.clearing import clear
from auctions.mechanism.feasibility.validity import route_fault, size_fault, table_fault


@pytest.mark.parametrize("extended", [False, True])
@pytest.mark.parametrize("size", ["tiny", "small", "city", "metro"])
def test_generated_rounds_follow_the_rules(size, extended):
    case = make_case(size, 1, extended=extended)
    assert (len(case.aircraft), len(case.operators)) == (SIZES[size].aircraft, SIZES[size].operators)
    assert size_fault(case) is None
    assert not any(table_fault(port.stands.congestion[0]) for port in case.vertiports.values())
    network = {"timeline": case.timeline, "vertiports": case.vertiports, "sectors": case.sectors}
    for aircraft in case.aircraft.values():
        ready = aircraft.committed[-1].arrives if aircraft.committed else 0
        for route in aircraft.routes:
            assert route_fault(route.legs, origin=aircraft.menu_origin, ready=ready, **network) is None


def test_a_seed_gives_one_round_with_real_contention():
    case = make_case("city", 1)
    assert case == make_case("city", 1) != make_case("city", 2)
    result = clear(case)
    assert 100 < len(result.allocation) < 200
    assert all(payment > 0 for payment in result.payments.values())


def test_an_unknown_size_is_refused():
    with pytest.raises(ValueError, match="Choose from: tiny"):
        make_case("planet", 1)
