"""Granted flights, and all that can happen to them."""

__all__ = ["booking", "cancelling", "disruptions", "give_backs", "interventions", "priority"]
