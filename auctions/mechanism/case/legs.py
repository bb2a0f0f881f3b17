"""A leg names only where it goes. Where it starts follows from the legs before it."""

from collections.abc import Iterable, Iterator
from typing import Protocol, TypeVar


class Headed(Protocol):
    @property
    def destination(self) -> str | None: ...


AnyLeg = TypeVar("AnyLeg", bound=Headed)


def with_origins(origin: str | None, legs: Iterable[AnyLeg]) -> Iterator[tuple[str | None, AnyLeg]]:
    """Each leg with the place that it leaves, in slots or in clock time. None is outside the network."""
    for leg in legs:
        yield origin, leg
        origin = leg.destination
