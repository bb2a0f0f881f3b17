"""A round's outcome for other tools. Only `charges_table` holds money."""

from auctions.formats.exports.maps import geojson
from auctions.formats.exports.scenario import bluesky
from auctions.formats.exports.sheets import charges_table, schedule_table

__all__ = ["bluesky", "charges_table", "geojson", "schedule_table"]
