"""A program written against a release keeps working."""

import pkgutil

import pytest

from tests.promises import offers
from tests.promises.pin import RELEASED

releases = pytest.mark.parametrize("release", sorted(RELEASED.iterdir()), ids=lambda folder: folder.name)


def pinned(release, kind):
    lines = (release / f"{kind}.txt").read_text(encoding="utf-8").splitlines()
    assert lines
    return lines


def fault(line):
    name, bracket, rest = line.partition("(")
    try:
        thing = pkgutil.resolve_name(name)
    except (ImportError, AttributeError):
        return f"{name} is gone"
    if bracket and not offers.takes_every_call(bracket + rest, now := offers.arguments(thing)):
        return f"{line} now takes {now}"
    return None


@releases
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_every_released_name_takes_its_released_arguments(release):
    assert list(filter(None, map(fault, pinned(release, "names")))) == []


@releases
@pytest.mark.parametrize("kind", offers.KINDS)
def test_every_released_route_field_and_flag_is_still_offered(release, kind):
    assert set(pinned(release, kind)) - set(offers.KINDS[kind]()) == set()


@pytest.mark.parametrize(
    ("new", "kept"),
    [
        (lambda case, seed=0, *, now: None, True),
        (lambda case=None, seed=1, more=None, *, now=None, flag=False: None, True),
        (lambda case, seed=0, now=None: None, True),
        (lambda round, seed=0, *, now: None, False),
        (lambda case, more=None, seed=0, *, now: None, False),
        (lambda case, seed, *, now: None, False),
        (lambda case, *, seed=0, now: None, False),
        (lambda case, seed=0: None, False),
        (lambda case, seed=0, *, now, actor: None, False),
    ],
)
def test_arguments_may_be_added_or_made_optional_and_nothing_else(new, kept):
    assert offers.takes_every_call("(case,seed=,*,now)", offers.arguments(new)) is kept
