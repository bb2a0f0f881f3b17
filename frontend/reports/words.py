"""Reports in a sentence."""

from datetime import datetime

from auctions.models import Change, Flight
from frontend.templatetags.market import clock

_VERBS = {"departed_at": "Took off", "landed_at": "Landed"}


def summary(flight: Flight) -> str:
    """How it stands, just after a report."""
    if flight.cancelled_at:
        return (
            f"The {clock(flight.granted_begins_at)} flight of {flight} is cancelled. {flight.cancel_reason}"
        )
    if flight.landed_at:
        return f"{flight.aircraft} landed at {clock(flight.landed_at)}."
    if flight.departed_at and flight.delay_minutes is None:
        return f"{flight.aircraft} took off at {clock(flight.departed_at)}."
    slots = f"{clock(flight.begins_at)} to {clock(flight.arrives_at)}"
    return f"{flight.aircraft} is {flight.delay_minutes} min late. Its slots are {slots}."


def logged(change: Change) -> str:
    """An entry of the log about a flight."""
    parts = []
    for name, verb in _VERBS.items():
        new, old = (
            said.get(name) and clock(datetime.fromisoformat(said[name]))
            for said in (change.after, change.before)
        )
        if new:
            parts.append(f"{verb} at {new}{f', not {old}' if old else ''}.")
        elif old:
            parts.append(f"“{verb} at {old}” is taken back.")
    if "delay_minutes" in change.after:
        parts.append(f"Expected {change.after['delay_minutes']} min late.")
    if "no_show_at" in change.after:
        parts.append("Did not leave.")
    if "reason" in change.after:
        parts.append(f"Reason: {change.after['reason']}")
    return " ".join(parts)
