"""How far the digesting of rounds has come."""

from django.db.models import QuerySet

from auctions.models import Digest, Round


def last_digest() -> Digest | None:
    """The newest that is finished. Rounds clear in order and are digested in order, so all before it are."""
    newest = Digest.objects.order_by("-pk")[:2]
    return next((digest for digest in newest if digest.status != Digest.Status.WAITING), None)


def undigested() -> QuerySet[Round]:
    last = last_digest()
    return Round.objects.filter(pk__gt=last.pk if last else 0, status=Round.Status.CLEARED, imported=False)
