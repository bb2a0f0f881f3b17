"""Questions about cleared rounds, as jobs for a worker."""

__all__ = ["answers", "questions", "running"]
