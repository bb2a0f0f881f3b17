"""How far the tallying of rounds has come."""

from django.db.models import QuerySet

from auctions.models import Round, Tally


def last_tally() -> Tally | None:
    """The newest that is finished. Rounds clear in order and are tallied in order, so all before it are."""
    newest = Tally.objects.order_by("-pk")[:2]
    return next((tally for tally in newest if tally.status != Tally.Status.WAITING), None)


def untallied() -> QuerySet[Round]:
    last = last_tally()
    return Round.objects.filter(pk__gt=last.pk if last else 0, status=Round.Status.CLEARED, imported=False)
