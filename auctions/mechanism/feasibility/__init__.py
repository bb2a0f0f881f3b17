"""What routes use, what fits, and why not. No solver is involved."""

__all__ = ["alternatives", "overcapacity", "reasons", "usage", "validity"]
