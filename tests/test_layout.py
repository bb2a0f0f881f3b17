"""The tree's own rules, and the names that it has left behind."""

import pkgutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

import pytest

import auctions
from auctions.formats.errors import FormatError
from auctions.moved import MovedWarning
from auctions.moved.table import MOVED
from auctions.planning.requested_legs import LegSketch
from auctions.selectors.fleet.whereabouts import position
from auctions.selectors.market.terms import get_market

ROOT = Path(auctions.__file__).parent
PACKAGES = [
    ".".join(file.parent.relative_to(ROOT.parent).parts)
    for file in sorted(ROOT.glob("*/**/__init__.py"))
    if not {"migrations", "management"} & set(file.relative_to(ROOT).parts)
]


def old(name):
    with pytest.warns(MovedWarning):
        return pkgutil.resolve_name(name)


@pytest.mark.parametrize("name", PACKAGES)
def test_a_package_declares_what_it_offers(name):
    package = import_module(name)
    parts = {part.name for part in pkgutil.iter_modules(package.__path__)}
    if set(package.__all__) <= parts:
        assert set(package.__all__) == parts
    else:
        assert set(package.__all__) <= vars(package).keys()


def test_every_entry_of_the_table_leads_to_a_name_that_has_not_moved():
    for key, target in MOVED.items():
        found = pkgutil.resolve_name(target)
        if ":" in key:
            assert old(key) is found, key
        else:
            assert found.__file__, key


def test_no_new_module_hides_a_name_that_its_package_had():
    for package in MOVED.keys() & PACKAGES:
        had = {
            n for n, value in vars(import_module(MOVED[package])).items() if not isinstance(value, ModuleType)
        }
        had |= {key.partition(":")[2] for key in MOVED if key.startswith(f"{package}:")}
        assert not had & {part.name for part in pkgutil.iter_modules(import_module(package).__path__)}


def test_every_form_of_import_works_without_django_and_blames_the_program(tmp_path):
    program = tmp_path / "program.py"
    program.write_text(
        "import sys, auctions.mechanism.tuned.engine\n"
        "from auctions.mechanism import money\n"
        "from auctions.formats.timed import *\n"
        "from auctions.mechanism.traffic import Traffic\n"
        "from auctions.mechanism.cancelling import give_back\n"
        "print(money.to_cents(1), Grid.__name__, Traffic.__name__, 'django' in sys.modules)\n"
    )
    run = subprocess.run(
        [sys.executable, "-c", f"import runpy; runpy.run_path({str(program)!r}, run_name='__main__')"],
        cwd=ROOT.parent,
        capture_output=True,
        text=True,
        check=True,
    )
    assert run.stdout.split() == ["1.00", "Grid", "RepairState", "False"]
    assert "program.py:4: MovedWarning: auctions.mechanism.traffic.Traffic is now auctions." in run.stderr


def test_a_name_that_never_was_is_still_an_error():
    for name in ("auctions.services.menus", "auctions.services.rounds"):
        assert not hasattr(import_module(name), "nothing")
    with pytest.raises(ModuleNotFoundError):
        import_module("auctions.mechanism.nothing")


def test_the_released_planner_and_route_checks_still_answer(world):
    round, market, aircraft = world.open(), get_market(), world.alto.fleet.first()
    planner = old("auctions.selectors.planning:Planner")(market, round.grid)
    legs = planner.complete("PIER", [LegSketch("QUAY", round.grid.time(1)), LegSketch("PIER")], 0)
    assert legs == (world.leg("QUAY", 1, 3), world.leg("PIER", 3, 5))
    with pytest.raises(FormatError, match="needs a time of departure"):
        planner.complete("PIER", [LegSketch("QUAY")], 0)
    airspace = old("auctions.selectors.bidding:Airspace").of(round)
    assert airspace.legs_fault(position(aircraft), legs, 0) is None
    assert "5-minute turnaround" in airspace.route_fault(aircraft, position(aircraft), world.route(1, *legs))
    assert (
        old("auctions.selectors.network:flight_time")(market, world.pier, world.quay).total_seconds() == 600
    )
