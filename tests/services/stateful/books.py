"""Limits, payments and invoices in the walk."""

from collections import Counter
from datetime import timedelta
from decimal import Decimal

from auctions.models import Invoice, LedgerEntry, Operator, Payment
from auctions.selectors.money.accounts import account
from auctions.services.accounts.users import save_operator
from auctions.services.money.invoicing import issue_invoices
from auctions.services.money.payments import record_payment, reverse_payment
from tests.services.stateful.walk import action, invariant


@action(1, quiet=True)
def set_a_limit(walk):
    limit = walk.rng.choice([None, Decimal(150), Decimal(400)])
    save_operator(None, walk.pick(Operator.objects.all()).code, {"credit_limit": limit}, now=walk.now)


@action(1, quiet=True)
def pay_or_reverse(walk):
    if walk.rng.random() < 0.3:
        reverse_payment(None, walk.pick(Payment.objects.all()).pk, "Bounced", now=walk.now)
    else:
        amount = Decimal(walk.rng.randint(1, 9999)) / 100
        record_payment(None, walk.pick(Operator.objects.all()), amount, now=walk.now)


@action(3)
def end_a_month(walk):
    """A walk lasts hours, so only the invoices' clock moves on. Later entries then miss their month."""
    issue_invoices(None, now=walk.now + timedelta(days=31 * (1 + walk.happened["end_a_month"])))
    for operator in Operator.objects.all():
        assert sum(invoice.total for invoice in operator.invoices.all()) == walk.world.owes(operator)


@invariant
def invoices_add_up_to_the_ledger_and_never_change(walk):
    ledger = list(LedgerEntry.objects.values_list("pk", "operator", "amount"))
    billed = Counter()
    for number, invoice in enumerate(Invoice.objects.reverse().values(), 1):
        if invoice["number"] != number:
            yield f"there is no invoice {number}"
        if walk.memo.setdefault(("invoice", number), invoice) != invoice:
            yield f"invoice {number} has changed"
        span = range(invoice["first_entry"], invoice["last_entry"] + 1)
        own = {pk: amount for pk, whose, amount in ledger if whose == invoice["operator_id"] and pk in span}
        billed.update(own.keys())
        if {sum(own.values()), sum(Decimal(line["amount"]) for line in invoice["lines"])} != {
            invoice["total"]
        }:
            yield f"invoice {number} does not add up"
    yield from (f"entry {pk} is on {count} invoices" for pk, count in billed.items() if count > 1)
    for operator in Operator.objects.all():
        owed = sum(amount for _, whose, amount in ledger if whose == operator.pk)
        if account(operator).unpaid != owed - sum(payment.amount for payment in operator.payments.all()):
            yield f"the balance of {operator} is wrong"
