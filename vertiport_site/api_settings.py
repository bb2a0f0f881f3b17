"""Settings of the API and its schema."""

from typing import Any

from vertiport_site import environment as env

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "auctions.api.authentication.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["auctions.api.authentication.WithinRights"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["auctions.api.parsers.JsonParser"],
    "DEFAULT_PAGINATION_CLASS": "auctions.api.lists.Pages",
    "DEFAULT_THROTTLE_CLASSES": ["auctions.api.throttling.Throttle"],
    # Requests a minute. 0 is no limit.
    "DEFAULT_THROTTLE_RATES": {
        "user": env.count("VERTIPORT_API_RATE", 1200),
        "heavy": env.count("VERTIPORT_API_HEAVY_RATE", 60),
        "stranger": env.count("VERTIPORT_API_STRANGER_RATE", 60),
    },
    "DEFAULT_SCHEMA_CLASS": "auctions.api.schema.Schema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "auctions.api.errors.answer_error",
    "URL_FORMAT_OVERRIDE": None,
}

SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "Vertiport Exchange",
    "VERSION": "1",
    "DESCRIPTION": """\
Bid for take-offs, landings and stands, and run the market that grants them.

- Make a token under [Your account](/account/tokens/), and send it as `Authorization: Bearer TOKEN`.
- To bid: find the open round, see where your aircraft will be, file a menu, and read the result.
- Money is a decimal string. Times carry an offset. Unknown fields are refused.
- Send an `Idempotency-Key` with a write, and it is safe to send again.
- A change that breaks granted flights answers 409 with a preview. Repeat it with `?decision=`.
""",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SORT_OPERATIONS": False,
    "POSTPROCESSING_HOOKS": [],
}
