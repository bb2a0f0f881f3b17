"""Fees in words."""

from django import template

from auctions.selectors.fees import words

register = template.Library()
register.filter("terms", words.fee_terms)
register.filter(words.item_name)
