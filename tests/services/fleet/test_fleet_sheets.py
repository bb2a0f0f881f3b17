import pytest
from django.core.exceptions import PermissionDenied

from auctions.formats.tables import write_xlsx
from auctions.models import Change
from auctions.services.errors import RefusedError
from auctions.services.fleet.fleet_sheets import FleetChange, change_fleet, fleet_template, read_fleet_change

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
    with pytest.raises(PermissionDenied):
        change_fleet(world.rival, FleetChange([], {"A1": 9}), now=world.now)
