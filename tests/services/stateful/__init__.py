"""A seeded walk through everything that can happen to a market, checked from its rows after every step.

To add to it, write a function under `@action` in actions.py, or under `@invariant` in invariants.py.
"""
