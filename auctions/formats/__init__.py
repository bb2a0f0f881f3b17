"""Files and their contents, to and from dataclasses. The modules here are what the readers share."""

__all__ = [
    "amounts",
    "case_file",
    "congestion",
    "coordinates",
    "errors",
    "exports",
    "fields",
    "json_text",
    "maps",
    "numerals",
    "published",
    "record",
    "replay",
    "sheets",
    "tables",
    "text",
    "weekdays",
]
