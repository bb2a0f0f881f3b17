"""One time limit for all the solves of a call."""

import math
import time

from auctions.mechanism.case.result import UnprovenError

TIME_UP = "The time limit was reached before the result was proven."


class Deadline:
    def __init__(self, seconds: float | None) -> None:
        # The monotonic clock is the machine's, so a deadline holds in a child process too.
        self._ends = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def left(self) -> float:
        """The seconds that remain, which may be infinite."""
        return max(0.0, self._ends - time.monotonic())

    def check(self) -> float:
        """The seconds that remain. Raises UnprovenError when none do."""
        if not (left := self.left):
            raise UnprovenError(TIME_UP)
        return left
