"""What a read-only user or token may do, on the pages and in the API alike.

Every request that is not a plain read is refused unless its route is named here, so a new route is safe.
"""

from fnmatch import fnmatchcase

from auctions.models import ApiToken, User

READING = ("GET", "HEAD", "OPTIONS")

CHANGING_NOTHING = (
    *("desk:check", "desk:trip-check", "desk:timetable-check"),
    *("api:owntrips-check", "api:manymenus-check", "api:results-verify-file"),
)
"""They are posted only because they take a body."""

PERSONAL = (
    *("account:*", "tokens:*", "webhooks:*", "notices"),
    *("api:tokens-*", "api:webhooks-*", "api:notices-mark-read"),
)
"""They change only the user's own account. A read-only token may not, or it could make itself a full one."""


def write_fault(user: User, token: ApiToken | None, method: str, route: str) -> str | None:
    """Why this request is refused, if it is. `route` is the name of its URL, with its namespace."""
    if method in READING or route in CHANGING_NOTHING:
        return None
    if token and token.read_only:
        return "This token is read-only."
    if user.read_only and not any(fnmatchcase(route, pattern) for pattern in PERSONAL):
        return "Your account is read-only. A lead at your operator can change that."
    return None
