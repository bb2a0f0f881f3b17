"""A closed round's menus and charges, from its snapshot, so that no later edit changes them."""

from collections import Counter
from dataclasses import dataclass, replace
from decimal import Decimal

from auctions.mechanism.case import Aircraft, Allocation, Case, Operator
from auctions.mechanism.case.result import Result
from auctions.mechanism.case.sealing import seal
from auctions.mechanism.checker import won_bids
from auctions.models import Round, User
from auctions.selectors.rounds.lookup import rounds
from auctions.selectors.rounds.records import unsealed_case, unsealed_result


@dataclass(frozen=True, slots=True)
class Account:
    """How one operator fared."""

    operator: Operator
    requests: int
    granted: int
    won_bids: Decimal
    charge: Decimal
    exact: tuple[Decimal, Decimal] | None = None
    """In a bounded round, the least and the most that its exact charge can be."""


@dataclass(frozen=True, slots=True)
class RoundView:
    case: Case
    """Of a rival's menu it holds only the granted route, with no bid."""
    allocation: Allocation
    """Empty until the round has cleared."""
    operators: frozenset[str]
    """Those whose bids and charges the viewer may see."""
    accounts: tuple[Account, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def bidders(self) -> list[Aircraft]:
        """The aircraft with a visible menu."""
        own = (aircraft for aircraft in self.case.aircraft.values() if aircraft.operator in self.operators)
        return sorted((a for a in own if a.routes or a.stay_value), key=lambda a: (a.operator, a.id))


def round_view(viewer: User, round: Round) -> RoundView:
    if not rounds(viewer).filter(pk=round.pk, closed_at__isnull=False).exists():
        raise Round.DoesNotExist(f"{round} has not closed.")
    case = unsealed_case(round)
    visible = frozenset(filter(viewer.sees_bids_of, case.operators))
    result = unsealed_result(round) if round.status == Round.Status.CLEARED else None
    view = RoundView(*seal(case, result.allocation if result else {}, visible), visible)
    if result is None:
        return view
    return replace(
        view, accounts=_accounts(view, result), warnings=result.warnings if viewer.oversees else ()
    )


def _accounts(view: RoundView, result: Result) -> tuple[Account, ...]:
    case = view.case
    won = won_bids(case, view.allocation)
    requests = Counter(aircraft.operator for aircraft in case.aircraft.values() if aircraft.routes)
    granted = Counter(case.aircraft[name].operator for name in view.allocation)
    return tuple(
        Account(
            case.operators[code],
            requests[code],
            granted[code],
            won[code],
            result.payments[code],
            result.charge_ranges.get(code),
        )
        for code in sorted(view.operators, key=lambda code: (case.operators[code].name, code))
    )
