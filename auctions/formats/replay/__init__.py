"""The data of a replay, and the land under it."""

from auctions.formats.replay.payload import (
    VERSION,
    Account,
    Json,
    Outcome,
    ReplayRoute,
    Rest,
    replay_data,
    round_data,
    spread,
)

__all__ = [
    "VERSION",
    "Account",
    "Json",
    "Outcome",
    "ReplayRoute",
    "Rest",
    "replay_data",
    "round_data",
    "spread",
]
