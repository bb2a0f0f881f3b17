"""Fees in words."""

from typing import Any

from django import template

from auctions.selectors.bidding.desk import own_flights
from auctions.selectors.fees import words
from auctions.selectors.fees.dues import give_back_fees

register = template.Library()
register.filter("terms", words.fee_terms)
register.filter(words.named)


@register.simple_tag(takes_context=True)
def give_back_fee(context: Any, reservation_id: int) -> str:
    """A sentence for the question before a give-back, or nothing. A page looks all of them up at once."""
    request = context["request"]
    if not hasattr(request, "give_back_fees"):
        request.give_back_fees = give_back_fees(own_flights(request.user).waiting(context["now"]))
    fee = request.give_back_fees.get(reservation_id)
    return f" The fee is {words.fee_terms(fee, request.market.currency)}." if fee else ""
