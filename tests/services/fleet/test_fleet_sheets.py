import pytest
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet

from auctions.formats.tables import write_xlsx
from auctions.models import AircraftType, Change, Vertiport
from auctions.services.errors import RefusedError
from auctions.services.fleet.fleet_sheets import FleetChange, change_fleet, fleet_template, read_fleet_change
from auctions.services.fleet.registry import set_turnarounds

HEADER = "Registration;Base;Turnaround\n"


def read(world, rows):
    return read_fleet_change(world.owner, (HEADER + rows).encode(), now=world.now)


def fleet_of(world):
    return list(world.alto.fleet.values_list("registration", "base__code", "turnaround_minutes"))


def test_a_sheet_adds_aircraft_and_changes_turnarounds_once_confirmed(world):
    before, logged = fleet_of(world), Change.objects.count()
    change = read(world, "a1;Roof;0\nA2;Pier;\nA3;roof;12\nA4;(outside);\n")
    assert (fleet_of(world), Change.objects.count()) == (before, logged)
    for _ in range(2):
        change_fleet(world.owner, change, now=world.now)
        assert fleet_of(world) == [("A1", "PIER", 0), ("A2", "PIER", 5), ("A3", "ROOF", 12), ("A4", None, 5)]


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        ("A4;Rooof;5", 'row 3, column Vertiport: there is no vertiport "Rooof"'),
        ("A4;;5", "row 3, column Vertiport: is empty"),
        ("a3;Pier;5", "row 3, column Aircraft: row 2 has this registration too"),
        ("B1;Pier;5", "row 3, B1: An aircraft in the market already has this registration"),
        ("A 4;Pier;5", "row 3, A 4: registration: Use letters"),
        ("A1;Pier;1441", "row 3, A1: turnaround minutes"),
        ("A4;Pier;-1", "row 3, A4: turnaround minutes"),
        ("A4;Roof;5\nA5;Roof;5", "row 4, A5: Roof has no free stand"),
    ],
)
def test_one_bad_row_refuses_the_sheet_and_is_named(world, rows, problem):
    with pytest.raises(RefusedError) as refusal:
        read(world, f"A3;Roof;5\n{rows}\n")
    assert str(refusal.value).startswith(problem)


def test_a_change_that_no_longer_fits_stores_nothing(world):
    change = read(world, "A1;Pier;9\nA3;Quay;\nA4;Roof;\n")
    world.add_aircraft(world.breeze, "ROOF", "B3", "B4")
    with pytest.raises(RefusedError, match="A4: Roof has no free stand"):
        change_fleet(world.owner, change, now=world.now)
    assert fleet_of(world) == [("A1", "PIER", 5), ("A2", "PIER", 5)]


def test_the_template_changes_nothing_and_a_rival_cannot_use_a_change(world):
    template = write_xlsx(fleet_template(world.owner))
    assert read_fleet_change(world.owner, template, now=world.now) == FleetChange([], {})
    with pytest.raises(RefusedError, match="A1: is not in your fleet"):
        change_fleet(world.rival, FleetChange([], {"A1": 9}), now=world.now)
    with pytest.raises(PermissionDenied):
        set_turnarounds(world.rival, world.alto, {"A1": 9}, now=world.now)


def test_a_vertiport_that_does_not_count_is_named(world):
    assert read(world, "A1;Roof;5\nA2;Pier;5\n").warnings == [
        "A file moves no aircraft, so Vertiport does not count for A1 (it will be at Pier)."
    ]


def test_a_refused_row_takes_no_stand_from_the_next(world):
    with pytest.raises(RefusedError) as refusal:
        read(world, "B1;Roof;5\nA3;Roof;5\nA4;Roof;5\n")
    assert [problem.place for problem in refusal.value.problems] == ["row 2, B1"]


def test_a_large_fleet_needs_no_query_for_each_aircraft_and_each_is_logged(
    world, django_assert_max_num_queries
):
    for minutes, action in ((5, "aircraft added"), (9, "aircraft changed")):
        with django_assert_max_num_queries(100):
            change = read(world, "".join(f"N{n};(outside);{minutes}\n" for n in range(500)))
            change_fleet(world.owner, change, now=world.now)
        logged = Change.objects.filter(action=action, actor=world.owner, after__turnaround_minutes=minutes)
        assert logged.count() == world.alto.fleet.filter(base=None, turnaround_minutes=minutes).count() == 500


def test_a_longer_turnaround_takes_routes_that_it_rules_out_off_the_menu(world):
    world.open()
    tour = world.route(9, world.leg("QUAY", 1, 3), world.leg("PIER", 4, 6))
    world.file(world.owner, "A1", tour, world.route(5, world.leg("QUAY", 1, 3)))
    change_fleet(world.owner, read(world, "A1;Pier;30\n"), now=world.now)
    assert [route.bid for route in world.round.menus.get(latest=True).timed_routes] == [5]


def test_more_aircraft_than_the_market_holds_are_refused_in_the_preview(world, monkeypatch):
    monkeypatch.setattr("auctions.services.fleet.registry.MAX_AIRCRAFT", 5)
    with pytest.raises(RefusedError, match="at most 5 aircraft"):
        read(world, "A3;Pier;\nA4;Pier;\n")


def test_a_preview_of_types_takes_no_lock_and_still_judges_granted_flights(noon, monkeypatch):
    """Neither flight is beyond the type by itself, and the first has been flown."""
    world = noon
    Vertiport.objects.update(chargers=False)
    for destination, hours in (("QUAY", 1), ("PIER", 0)):
        world.open()
        world.bid(world.owner, "A1", 5, destination)
        world.clear()
        world.wait(hours=hours)
    limits = {"cruise_speed": 200, "top_speed": 300, "range_km": 15}
    AircraftType.objects.create(code="HOP", name="Hopper", **limits)
    monkeypatch.delattr(QuerySet, "select_for_update")
    sheet = "Aircraft,Vertiport,Type\n{},Pier,HOP"
    assert read_fleet_change(world.owner, sheet.format("A2").encode(), now=world.now).types == {"A2": "HOP"}
    with pytest.raises(RefusedError, match=r"row 2, A1: .*22 km.*Give it back"):
        read_fleet_change(world.owner, sheet.format("A1").encode(), now=world.now)
