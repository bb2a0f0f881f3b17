"""What really flew: reports, and what they do to the schedule. docs/reports.md has the rules."""

__all__ = ["facts", "following", "losing", "no_shows", "report_sheets", "reporting"]
