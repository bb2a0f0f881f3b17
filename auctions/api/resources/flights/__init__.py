"""What is granted, what flew, and what is at risk."""

__all__ = ["alarms", "reports", "schedule"]
