"""Granted flights, and all that can happen to them."""

__all__ = [
    "alarms",
    "booking",
    "cancelling",
    "catching_up",
    "disruptions",
    "diverting",
    "give_backs",
    "interventions",
    "outcomes",
    "parking",
    "priority",
]
