"""Where the posted fees reward what they should deter."""

from collections.abc import Callable
from datetime import timedelta

from auctions.formats.text import listed
from auctions.models import Fee, Vertiport
from auctions.selectors.fees.tariff import Tariff, total


def loopholes(tariff: Tariff) -> list[str]:
    names = dict(Vertiport.objects.values_list("code", "name"))
    found = []
    for is_open, text in _CHECKS:
        if places := [name for code, name in names.items() if is_open(tariff, code)]:
            found.append(text.format("" if len(places) == len(names) else f" at {listed(places)}"))
    return found


def _no_show_is_cheaper(tariff: Tariff, code: str) -> bool:
    ends = code, None
    no_show = tariff.no_show(ends), tariff.displacing(Fee.Kind.NO_SHOW, ends, 1)
    give_back = tariff.give_back(ends, timedelta()), tariff.displacing(Fee.Kind.GIVE_BACK, ends, 1)
    return any(total(no_show[:n]) < total(give_back[:n]) for n in (1, 2))


def _hopping_is_cheaper(tariff: Tariff, code: str) -> bool:
    def applying(kind: Fee.Kind) -> list[Fee]:
        fees = tariff.fees_at(kind, code)
        return fees[: next((n + 1 for n, fee in enumerate(fees) if not fee.hours), None)]

    landings = applying(Fee.Kind.LANDING)
    cheapest = min(fee.amount for fee in landings) if landings and not landings[-1].hours else 0
    return any(fee.amount * fee.free_minutes > cheapest for fee in applying(Fee.Kind.PARKING))


_CHECKS: list[tuple[Callable[[Tariff, str], bool], str]] = [
    (
        _no_show_is_cheaper,
        "A no-show costs less than a late give-back{}, so operators gain by saying nothing. "
        "Raise the no-show fee.",
    ),
    (
        _hopping_is_cheaper,
        "The free parking is worth more than a landing costs{}, so operators gain by hopping to renew it. "
        "Raise the landing fee, or shorten the free time.",
    ),
]
