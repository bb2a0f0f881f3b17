"""The model as flat arrays, from which a contracted network is built in a few vector operations.

An *option* is one entry of a menu: staying, or a route. A *cell* is anything that has a count, a ceiling
and a congestion table. Cells lie in *chains*: an option's *entry* adds 1 or -1 to a cell and to the rest
of its chain. A vertiport's stands are one chain with a cell for each slot. A pad or sector in one slot,
or a window of a rolling limit, is a chain of one cell.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from auctions.mechanism.case import Resource
from auctions.mechanism.clearing.model import Model
from auctions.mechanism.feasibility.usage import STAND_CHANGE, Use

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

UNLIMITED = 2**31


@dataclass(frozen=True, slots=True)
class Options:
    """In the model's order: all its choices, then the stay of each menu."""

    menu: Ints
    cost: Floats
    """The weighted bid, negated and scaled."""
    flies: Flags
    operator: Ints
    """Its position among the sorted IDs."""


@dataclass(frozen=True, slots=True)
class Entries:
    """Sorted by cell."""

    cell: Ints
    option: Ints
    change: Ints
    rivalry: Ints
    """Entries that share a number belong to different options of one menu, so at most one of them counts."""

    def where(self, keep: Flags) -> "Entries":
        return Entries(self.cell[keep], self.option[keep], self.change[keep], self.rivalry[keep])


@dataclass(frozen=True, slots=True)
class Cells:
    chain: Ints
    """The first cell of its chain."""
    idle: Ints
    ceiling: Ints
    table: Ints
    """Where its table starts in `steps` and `totals`."""
    steps: Floats
    """What one more aircraft costs at each count."""
    totals: Floats


@dataclass(frozen=True)
class Arrays:
    options: Options
    entries: Entries
    cells: Cells

    @classmethod
    def of(cls, model: Model) -> "Arrays":
        slots = model.case.timeline.slots
        stands = list(product([Resource.STAND], model.vertiports, range(slots)))
        uses = [*stands, *model.takers]
        chain = np.arange(len(uses) + len(model.quotas))
        chain[: len(stands)] -= chain[: len(stands)] % slots
        options = _options(model)
        entries = _entries(model, options, chain)
        return cls(options, entries, _cells(model, uses, chain, entries))

    def counts(self, taken: Flags | Floats) -> Floats:
        """Each cell's count, given how much of each option is taken."""
        entries, cells = self.entries, self.cells
        moved = np.bincount(entries.cell, entries.change * taken[entries.option], len(cells.chain))
        return cells.idle + running(moved.astype(float), cells.chain)

    @cached_property
    def highest(self) -> Ints:
        """For each cell, a count that no allocation exceeds. Its table goes that far."""
        return np.minimum(self.cells.ceiling, _reach(self.cells.idle, self.cells.chain, self.entries))

    def total(self, chosen: Flags, cost: Floats) -> float:
        """The cost of a feasible choice of options, with its true congestion."""
        congestion = self.cells.totals[self.cells.table + self.counts(chosen).astype(int)]
        return float(cost[chosen].sum() + congestion.sum())


def running(values: NDArray[Any], first: Ints) -> NDArray[Any]:
    """Cumulative sums that start again with each group, given the first position of each value's group."""
    total = np.cumsum(values)
    return total - (total - values)[first]


def changes(keys: NDArray[Any]) -> Flags:
    """Where each run of equal keys begins."""
    begins = np.ones(len(keys), bool)
    begins[1:] = keys[1:] != keys[:-1]
    return begins


def group_starts(keys: Ints) -> Ints:
    """For each key, the position at which its run begins."""
    return np.maximum.accumulate(np.where(changes(keys), np.arange(len(keys)), 0))


def ranges(first: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Every number from each `first` to just before its `end`, after the position of the range it is in."""
    sizes = end - first
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return owner, np.arange(len(owner)) + (end - np.cumsum(sizes))[owner]


def _options(model: Model) -> Options:
    operators = {name: n for n, name in enumerate(sorted(model.case.operators))}
    menus = np.arange(len(model.menus))
    menu = np.concatenate([np.repeat(menus, [len(menu.choices) for menu in model.menus]), menus])
    values = [float(choice.value) for choice in model.choices] + [
        float(menu.stay_value) for menu in model.menus
    ]
    owners = np.array([operators[menu.aircraft.operator] for menu in model.menus])
    return Options(
        menu, np.array(values) * -model.scale.factor, np.arange(len(menu)) < len(model.choices), owners[menu]
    )


def _entries(model: Model, options: Options, chain: Ints) -> Entries:
    slots = model.case.timeline.slots
    first_stand = {place: n * slots for n, place in enumerate(model.vertiports)}
    groups: list[tuple[int, int, list[int]]] = []
    own = len(model.vertiports) * slots
    for (resource, place, slot), takers in model.takers.items():
        groups.append((own, 1, takers))
        own += 1
        if resource in STAND_CHANGE:
            groups.append((first_stand[place] + slot, STAND_CHANGE[resource], takers))
    for cell, quota in enumerate(model.quotas, own):
        groups += [(cell, 1, model.takers[use]) for use in quota.uses]
    groups.sort(key=lambda group: group[0])
    sizes = [len(takers) for _, _, takers in groups]
    cells = np.repeat(np.array([group[0] for group in groups], int), sizes)
    change = np.repeat(np.array([group[1] for group in groups], int), sizes)
    option = np.array([taker for _, _, takers in groups for taker in takers], int)
    # An option may move one chain the same way twice. Its second entry rivals the others' second entries.
    way = 2 * chain[cells] + (change > 0)
    repeat = _repeats(way * len(options.menu) + option)
    _, rivalry = np.unique(
        (way * len(model.menus) + options.menu[option]) * (repeat.max(initial=0) + 1) + repeat,
        return_inverse=True,
    )
    return Entries(cells, option, change, rivalry)


def _repeats(keys: Ints) -> Ints:
    """How many equal keys come before each."""
    order = np.argsort(keys, kind="stable")
    repeats = np.empty_like(order)
    repeats[order] = np.arange(len(keys)) - group_starts(keys[order])
    return repeats


def _reach(idle: Ints, chain: Ints, entries: Entries) -> Ints:
    return idle + running(np.bincount(entries.cell[entries.change > 0], minlength=len(chain)), chain)


def _cells(model: Model, uses: list[Use], chain: Ints, entries: Entries) -> Cells:
    case, counts = model.case, model.ceilings.idle
    profiles = [(case.profile(resource, place), slot) for resource, place, slot in uses]
    capacities = [profile.capacity[slot] for profile, slot in profiles] + [
        quota.room for quota in model.quotas
    ]
    tables = [profile.congestion[slot] for profile, slot in profiles] + [()] * len(model.quotas)
    idle = np.array([counts.get(use, 0) for use in uses] + [0] * len(model.quotas), int)
    stated = [UNLIMITED if most is None else min(most, UNLIMITED) for most in capacities]
    ceiling = np.maximum(idle, np.array(stated, int))
    reach = _reach(idle, chain, entries)
    # Slots mostly share one table, so each is converted once, as far as any of its cells can count.
    _, example, number = np.unique([id(table) for table in tables], return_index=True, return_inverse=True)
    longest = np.zeros(len(example), int)
    np.maximum.at(longest, number, np.minimum(ceiling, reach))
    steps = [
        np.array(model.steps(tables[cell], most + 1)) * model.scale.factor
        for cell, most in zip(example.tolist(), longest.tolist(), strict=True)
    ]
    totals = [np.cumsum(np.concatenate([[0.0], table[:-1]])) for table in steps]
    starts = np.cumsum(longest + 1) - (longest + 1)
    return Cells(
        chain, idle, ceiling, starts[number], np.concatenate([*steps, []]), np.concatenate([*totals, []])
    )
