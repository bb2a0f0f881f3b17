"""Bounded rounds with figures that a test can state."""

from dataclasses import replace
from decimal import Decimal
from unittest import mock

from auctions.mechanism import clearing as engine

find = engine.find


def cut_short(allocation_gap, counterfactual_gap):
    """Workers find the best of everything, but prove it only to within these gaps."""

    def loosely(case, solves, options, *, known, keep):
        findings = [
            replace(found, gap=Decimal(counterfactual_gap if found.without else allocation_gap))
            for found in find(case, solves)
        ]
        for finding in findings:
            keep(finding)
        return findings

    return mock.patch.object(engine, "find", loosely)


def bounded_contest(world):
    """A1 (120) beats B1 (70), with a gap of 2. Alto pays 70, and its exact charge is from 68 to 75."""
    with cut_short(2, 5):
        return world.contest()
