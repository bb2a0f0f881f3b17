"""How a reader refuses its input, or warns of it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

MAX_PROBLEMS = 50

Warn = Callable[[str], None]
"""Hears, in a sentence each, what a reader has passed over or guessed. Show every one to the user."""


def ignore(warning: str) -> None:
    """For a caller that has nobody to tell."""


@dataclass(frozen=True, slots=True)
class Problem:
    place: str
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class FormatError(Exception):
    """A file that cannot be used, with the place and the cause of each problem."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    @classmethod
    def at(cls, place: str, cause: str) -> "FormatError":
        return cls([Problem(place, cause)])

    def within(self, outer: str) -> "FormatError":
        """The same problems, placed inside a larger part of the file."""
        return FormatError(
            Problem(", ".join(filter(None, (outer, problem.place))), problem.cause)
            for problem in self.problems
        )


@contextmanager
def within(place: str) -> Iterator[None]:
    try:
        yield
    except FormatError as error:
        raise error.within(place) from None


class Problems:
    """Gathers the problems of independent parts, so that a file can be mended in one go."""

    def __init__(self) -> None:
        self._found: list[Problem] = []

    def add(self, error: FormatError) -> None:
        self._found += error.problems
        if len(self._found) > MAX_PROBLEMS:
            last = Problem("", f"Only the first {MAX_PROBLEMS} problems are listed.")
            raise FormatError([*self._found[:MAX_PROBLEMS], last])

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        try:
            yield
        except FormatError as error:
            self.add(error.within(place))

    def refuse_if_any(self) -> None:
        if self._found:
            raise FormatError(self._found)
