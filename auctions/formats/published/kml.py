"""KML, and KMZ, as Google Earth and mapping programs save them."""

import io
import re
import zipfile
import zlib
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from auctions.formats.errors import FormatError, Problems, Warn
from auctions.formats.published.listing import Listed, Positions, properties
from auctions.formats.tables import MAX_BYTES
from auctions.formats.text import check_size, shown

MAX_ELEMENTS = 500_000


def unzipped(data: bytes) -> bytes | None:
    """The document in a KMZ file. None for any other archive, such as a workbook."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            documents = [part for part in archive.infolist() if part.filename.lower().endswith(".kml")]
            # Other methods unpack without bound, however little is asked for.
            if not documents or documents[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                return None
            with archive.open(documents[0]) as stream:
                document = stream.read(MAX_BYTES + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        return None
    check_size(document, MAX_BYTES)
    return document


def read_kml(text: str, warn: Warn) -> list[Listed]:
    root, found, positions, problems = _parse(text), [], Positions("placemark"), Problems()
    if root.find(".//NetworkLink") is not None:
        warn("The file links to other files, which were not fetched. Save it with the places in it.")
    for number, placemark in enumerate(root.iter("Placemark"), 1):
        with problems.at(f"placemark {number}"):
            # A polygon often comes with one point, for its label.
            shapes = list(placemark.iter("Point")) or list(placemark.iter("outerBoundaryIs"))
            if len(shapes) == 1:
                point = positions.point(number, _ring(shapes[0]))
                found.append(Listed("placemark", number, point, _properties(placemark)))
            else:
                positions.skipped["are not one point or outline"] += 1
    problems.refuse_if_any()
    positions.report(warn)
    return found


def _parse(text: str) -> Element:
    if len(text) > MAX_BYTES or text.count("<") - text.count("</") > MAX_ELEMENTS:
        raise FormatError.at("", f"a KML file may have {MAX_BYTES // 2**20} MB and {MAX_ELEMENTS:,} elements")
    try:
        root: Element = fromstring(text.lstrip(), forbid_dtd=True)
    except ParseError as error:
        raise FormatError.at("", f"this is not valid KML: {error}") from None
    except (DefusedXmlException, ValueError):
        raise FormatError.at("", "this is not plain KML: it has a DOCTYPE or broken characters") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]  # each version has its own namespace
    if root.tag not in ("kml", "Document", "Folder", "Placemark"):
        raise FormatError.at("", f'this is XML, but not KML: it begins with "{shown(root.tag)}"')
    if any(outer.find(".//Placemark") is not None for outer in root.iter("Placemark")):
        raise FormatError.at("", "this is not valid KML: one placemark lies inside another")
    return root


def _ring(shape: Element) -> list[tuple[float, float]]:
    text = re.sub(r" ?, ?", ",", " ".join((shape.findtext(".//coordinates") or "").split()))
    try:
        ring = [(float(east), float(north)) for east, north, *_ in map(_numbers, text.split())]
    except ValueError:
        ring = []
    if not ring or (shape.tag == "Point" and len(ring) > 1):
        raise FormatError.at(
            "coordinates", f'"{shown(text)}" is not a longitude and a latitude, like 2.35,48.86'
        )
    return ring


def _numbers(position: str) -> list[str]:
    if position.count(",") > 2:
        raise ValueError  # decimal commas
    return position.split(",")


def _properties(placemark: Element) -> dict[str, str | None]:
    given = {data.get("name", ""): data.findtext("value") or "" for data in placemark.iter("Data")}
    given |= {data.get("name", ""): data.text or "" for data in placemark.iter("SimpleData")}
    return properties(given) | properties({"name": placemark.findtext("name") or ""})
