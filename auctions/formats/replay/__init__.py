"""The data of a replay."""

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
