from datetime import UTC, datetime
from decimal import Decimal

import pytest

from auctions.formats.tables import write_csv, write_xlsx
from auctions.models import Sector, Vertiport
from auctions.services.bidding.fitting import Fit
from auctions.services.bidding.menu_sheets import menu_template, read_menus
from auctions.services.bidding.menus import file_menus
from auctions.services.errors import RefusedError
from tests.formats.tables.test_books import by_xlsxwriter
from tests.world import World

HEADER = "Aircraft,Route,From,Departs,To,Arrives,Via,Bid,Stay value\n"
MORNING = datetime(2027, 6, 1, 14, 46, tzinfo=UTC)
MIDNIGHT = datetime(2027, 6, 1, 6, 31, tzinfo=UTC)
AUTUMN = datetime(2027, 11, 7, 7, 46, tzinfo=UTC)
SPRING = datetime(2027, 3, 14, 9, 31, tzinfo=UTC)


def opened(at, **settings):
    world = World(at, **settings)
    world.open()
    return world


@pytest.fixture
def world(db):
    """Its round sells 08:00 to 08:55."""
    return opened(MORNING)


def read(world, rows, fit=None):
    return read_menus(world.owner, world.round, (HEADER + rows).encode(), fit, now=world.now)


def test_rows_become_routes_and_missing_times_are_filled_in(world):
    rows = (
        "a1,out,Pier,08:05,quay,,Narrows,120.50,3\n"
        "A2,,Pier,,,,,,\n"
        "A1,,,8:10 am,ROOF,08:30,narrows (08:15-08:20),90,\n"
        "A1,Out,Quay,,(outside),,,,\n"
    )
    [draft] = read(world, rows).drafts
    assert (draft.aircraft, draft.stay_value, draft.origin, draft.replaces) == ("A1", 3, "PIER", 0)
    assert draft.routes == (
        world.route(120.5, world.leg("QUAY", 1, 3, ("NARROWS", 1, 3)), world.leg(None, 4, 5)),
        world.route(90, world.leg("ROOF", 2, 6, ("NARROWS", 3, 4))),
    )
    assert not world.round.menus.exists()


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("B1,,,08:05,Quay,,,1,", 'row 3, column Aircraft: there is no aircraft in your fleet called "B1"'),
        ("A2,,,08:05,Qay,,,1,", 'row 3, column To: there is no vertiport "Qay" (is it "Quay"?)'),
        ("A2,,,08:05,,,,1,", "row 3, column To: is empty"),
        ("A2,,,08:05,Quay,,Bay,1,", 'row 3, column Via: there is no sector "Bay"'),
        ("A2,,,08:07,Quay,,,1,", "row 3, column Departs: slots last 5 minutes; write 08:05 or 08:10"),
        ("A2,,,,Quay,,,1,", "row 3: the flight needs a time of departure"),
        ("A2,,Roof,08:05,Quay,,,1,", "row 3, column From: A2 will be at Pier, not Roof"),
        ("A2,,,08:05,Quay,,,,", "row 3, column Bid: is empty"),
        ("A2,,,08:05,Quay,,,-1,", "row 3, A2: the bid must be from 0"),
        ("A2,,,08:05,Quay,,,0.001,", "row 3, A2: the bid must be in whole cents"),
        ("A2,,,07:55,Quay,,,1,", "row 3, A2: the flight departs at 07:55, outside the horizon"),
        ("A2,,,,,,,,0", "row 3, A2: has no menu to withdraw"),
        ("A1,1,,,Roof,,,6,", "row 3, column Bid: is 6, but an earlier row gives 5"),
        ("A1,,,,,,,,2", "row 3, column Stay value: is 2, but an earlier row gives 1"),
        ("A1,1,,08:15,Roof,,,,", "row 3, A1: leg 2 begins before the 5-minute turnaround ends"),
    ],
)
def test_one_bad_row_refuses_the_sheet_and_is_named(world, row, problem):
    with pytest.raises(RefusedError) as refusal:
        read(world, f"A1,1,,08:05,Quay,,,5,1\n{row}\n")
    assert str(refusal.value).startswith(problem)


def test_early_routes_can_be_moved_or_left_out_and_rows_keep_their_numbers(world):
    rows = "A1,,,07:55,Quay,,,5,\nA1,,,08:10,Quay,,,4,\n"
    for fit, slots in ((Fit.MOVE, [0, 3]), (Fit.DROP, [2])):
        [draft] = read(world, rows, fit).drafts
        assert [world.round.grid.leg(route.legs[0]).departs for route in draft.routes] == slots
    with pytest.raises(RefusedError, match="row 4, A1: the bid"):
        read(world, rows + "A1,,,08:15,Quay,,,-4,\n", Fit.DROP)
    with pytest.raises(RefusedError, match="row 2: no route of A1 fits"):
        read(world, "A1,,,07:55,Quay,,,5,\n", Fit.DROP)


def test_a_stay_value_of_zero_withdraws_and_an_untouched_template_asks_for_nothing(world):
    with pytest.raises(RefusedError, match="no row holds a route"):
        read_menus(
            world.owner, world.round, write_xlsx(menu_template(world.owner, world.round)), now=world.now
        )
    world.bid(world.owner, "A1", 5)
    [menu] = file_menus(world.owner, world.round.pk, read(world, "A1,,,,,,,,0\n").drafts, now=world.now)
    assert menu.withdrawn


@pytest.mark.parametrize(
    "at", [MORNING, MIDNIGHT, AUTUMN, SPRING], ids=["morning", "midnight", "autumn", "spring"]
)
def test_the_template_reads_back_as_the_menus_on_file(db, at):
    world = opened(at, horizon_slots=30)
    Vertiport.objects.filter(code="QUAY").update(name='=Quai "Émile", 2')
    Sector.objects.update(name="East > West (low)")
    world.add_aircraft(world.alto, None, "007")
    routes = [world.route(t, world.leg("QUAY", t, t + 2, ("NARROWS", t + 1, t + 2))) for t in range(28)]
    filed = [
        world.file(
            world.owner, "007", world.route("0.05", world.leg("ROOF", None, 3), world.leg(None, 14, 15))
        ),
        world.file(world.owner, "A1", *routes, stay_value=Decimal("1.25")),
        world.file(world.owner, "A2", stay_value=Decimal(7)),
    ]
    world.bid(world.rival, "B1", 99)
    sheets = menu_template(world.owner, world.round)
    for data in (write_xlsx(sheets), write_csv(*sheets["Menus"])):
        drafts = read_menus(world.owner, world.round, data, now=world.now).drafts
        assert [(d.routes, d.stay_value) for d in drafts] == [(m.timed_routes, m.stay_value) for m in filed]


def test_a_time_that_comes_twice_in_the_round_must_say_which(db):
    world = opened(AUTUMN, horizon_slots=30)
    with pytest.raises(RefusedError, match="write 2027-11-07 01:10-07:00 or 2027-11-07 01:10-08:00"):
        read(world, "A1,,,01:10,Quay,,,5,\n")
    [draft] = read(world, "A1,,,2027-11-07 01:10-08:00,Quay,,,5,\n").drafts
    assert draft.routes == (world.route(5, world.leg("QUAY", 14, 16)),)


def test_a_time_that_the_clocks_skip_is_refused_even_where_routes_may_move(db):
    with pytest.raises(RefusedError, match="row 2, column Departs: the clocks skip 02:10"):
        read(opened(SPRING), "A1,,,02:10,Quay,,,5,\n", Fit.MOVE)


def upload(world, data, fit=None):
    return read_menus(
        world.owner, world.round, data.encode() if isinstance(data, str) else data, fit, now=world.now
    )


def test_a_dispatchers_own_sheet(world):
    proposal = upload(
        world,
        "Registration,Date,ETD,ETA,Destination,Via,Bid (USD)\n"
        'A1,2027-06-01,0805,15:20Z,Quay,Narrows (0805-0810),"$1,250"\n'
        "Prepared by Ann\n",
    )
    assert proposal.drafts[0].routes == (world.route(1250, world.leg("QUAY", 1, 4, ("NARROWS", 1, 2))),)
    assert proposal.warnings == ["Nothing was read from row 3: no aircraft of yours is named, and no route."]


@pytest.mark.parametrize("fit", [None, Fit.MOVE])
@pytest.mark.parametrize(
    "row",
    [
        "2027-06-02,08:05,Quay,5,",
        "2027-05-31,08:05,Quay,5,",
        "2027-06-02,2027-06-01 08:05,Quay,5,",
        "2027-06-02,,,,5",
    ],
)
def test_another_days_row_is_not_bid_for_today(world, row, fit):
    with pytest.raises(RefusedError, match=r"row 2, .* not in this round, which sells 2027-06-01 08:00 to"):
        upload(world, f"Aircraft,Date,Departs,To,Bid,Stay value\nA1,{row}\n", fit)


def test_a_date_is_that_of_the_departure_by_its_own_clock(db):
    world = opened(MIDNIGHT)
    rows = "A1,2027-05-31,23:55,00:10,Quay,5\nA2,2027-06-01,06:55Z,07:10Z,Quay,5\n"
    first, second = upload(world, "Aircraft,Date,Departs,Arrives,To,Bid\n" + rows).drafts
    assert first.routes == second.routes == (world.route(5, world.leg("QUAY", 2, 5)),)


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ("A1,1,,08:05,Qay,,,5,\nA1,1,Quay,,Roof,,,,", "row 2, column To"),
        ("A1,1,,08:05,Quay,,,-5,\nA1,1,,,Roof,,,,", "row 2, A1"),
        ("A1,1,,08:05,Quay,,,5,\nA1,1,,10:00,Roof,,,,", "row 3, A1"),
        ("A1,,,08:05,Quay,,,5,\nA1,,,,,,,,-1", "row 3, A1"),
    ],
)
def test_only_the_wrong_row_is_blamed(world, rows, place):
    with pytest.raises(RefusedError) as refusal:
        read(world, rows)
    assert [problem.place for problem in refusal.value.problems] == [place]


def test_a_merged_bid_is_one_routes_only_where_the_sheet_says_so(world):
    rows = [
        ["Aircraft", "Route", "Departs", "To", "Bid"],
        ["A1", "out", "08:05", "Quay", 9],
        [None, None, "08:30", "Roof"],
    ]
    merges = [(1, 2, column, column) for column in (0, 4, 1)]
    [route] = upload(world, by_xlsxwriter(rows, merges=merges)).drafts[0].routes
    assert (route.bid, len(route.legs)) == (9, 2)
    with pytest.raises(RefusedError, match="row 3, column Bid: is merged with the row above"):
        upload(world, by_xlsxwriter(rows, merges=merges[:2]))


def test_the_templates_own_list_of_places_is_no_cause_for_a_warning(world):
    world.bid(world.owner, "A1", 5)
    assert upload(world, write_xlsx(menu_template(world.owner, world.round))).warnings == []
