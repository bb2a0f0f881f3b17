"""The HTTP API: thin callers of services and selectors."""

__all__ = [
    "authentication",
    "downloads",
    "errors",
    "fields",
    "legs",
    "lists",
    "parsers",
    "previews",
    "reference",
    "resources",
    "schema",
    "throttling",
    "urls",
    "views",
]
