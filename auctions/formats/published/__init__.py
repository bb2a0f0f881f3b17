"""Lists of places as others publish them: OurAirports' CSV, GeoJSON and KML."""

from auctions.formats.published.listing import Area
from auctions.formats.published.plausibility import Doubt, doubt_warnings, doubts
from auctions.formats.published.reader import MAX_BYTES, read_any_places

__all__ = ["MAX_BYTES", "Area", "Doubt", "doubt_warnings", "doubts", "read_any_places"]
