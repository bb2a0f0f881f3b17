"""Facts keep a place's code. These are today's words for it, or the code if the place has gone."""

from auctions.mechanism.analysis.bottlenecks import Kind
from auctions.models import Sector, Vertiport


class PlaceNames(dict[str, str]):
    def __init__(self) -> None:
        for table in (Sector, Vertiport):
            self.update(table.objects.values_list("code", "name"))

    def __missing__(self, code: str) -> str:
        return code

    def bottleneck(self, kind: str, place: str) -> str:
        """Such as "Quay: stands". A shared limit's place is its name."""
        if kind == Kind.LIMIT or place.startswith("limit on "):
            return sentence_case(place)
        what = {Kind.PAD: "pads", Kind.STAND: "stands", Kind.SECTOR: "airspace", Kind.CLOSURE: "closed"}
        return f"{self[place]}: {what[Kind(kind)]}"


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]
