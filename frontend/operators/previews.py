"""What a preview hands to its confirmation. It travels in the page, so the server keeps no bid meanwhile."""

from base64 import b64decode, b64encode
from collections.abc import Iterable
from dataclasses import astuple
from decimal import Decimal
from typing import Any

from django.core import signing
from django.core.exceptions import BadRequest

from auctions.models import User
from auctions.planning.legs import TimedLeg, TimedRoute
from auctions.services.bidding.drafts import Draft
from auctions.services.fleet.fleet_sheets import FleetChange
from auctions.services.fleet.registry import NewAircraft
from auctions.services.trips.timetable_sheets import Rows


def pack_drafts(user: User, round_id: int, drafts: Iterable[Draft]) -> str:
    rows = [
        [
            draft.aircraft,
            [[str(route.bid), [leg.as_json() for leg in route.legs]] for route in draft.routes],
            str(draft.stay_value),
            draft.origin,
            draft.replaces,
        ]
        for draft in drafts
    ]
    return _pack(user, "menus", [round_id, rows])


def unpack_drafts(user: User, packed: str) -> tuple[int, list[Draft]]:
    round_id, rows = _unpack(user, "menus", packed)
    return round_id, [
        Draft(
            aircraft,
            tuple(TimedRoute(Decimal(bid), tuple(map(TimedLeg.from_json, legs))) for bid, legs in routes),
            Decimal(stay_value),
            origin,
            replaces,
        )
        for aircraft, routes, stay_value, origin, replaces in rows
    ]


def pack_fleet(user: User, change: FleetChange) -> str:
    return _pack(
        user, "fleet", [list(map(astuple, change.added)), change.turnarounds, change.warnings, change.types]
    )


def unpack_fleet(user: User, packed: str) -> FleetChange:
    added, *rest = _unpack(user, "fleet", packed)
    return FleetChange([NewAircraft(*fields) for fields in added], *rest)


def pack_timetables(user: User, rows: Rows) -> str:
    return _pack(user, "timetables", rows)


def unpack_timetables(user: User, packed: str) -> Rows:
    return _unpack(user, "timetables", packed)


def pack_file(user: User, data: bytes) -> str:
    return _pack(user, "file", b64encode(data).decode())


def unpack_file(user: User, packed: str) -> bytes:
    return b64decode(_unpack(user, "file", packed))


def _pack(user: User, kind: str, content: Any) -> str:
    return signing.dumps(content, salt=f"desk {kind} {user.pk}", compress=True)


def _unpack(user: User, kind: str, packed: str) -> Any:
    try:
        return signing.loads(packed, salt=f"desk {kind} {user.pk}")
    except signing.BadSignature:
        raise BadRequest("This preview is damaged, or was made for another user.") from None
