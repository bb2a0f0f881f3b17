"""OurAirports' list, GeoJSON and KML."""

import csv
import io
import random
import zipfile
from contextlib import suppress
from types import SimpleNamespace

import pytest

from auctions.formats.errors import FormatError
from auctions.formats.published import Area, ourairports, read_any_places
from auctions.formats.tables import write_xlsx
from auctions.mechanism.case.geometry import Point
from tests import published
from tests.published import PADS, collection, document, feature

PARIS = Area("Paris", Point(48.86, 2.35))


def read(data, **options):
    warnings = []
    rows = read_any_places(data, warnings.append, **options)
    return [(row.code, row.fields["name"], *row.point) for row in rows], warnings


def zipped(data, name="doc.kml"):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
    return buffer.getvalue()


def resaved(how):
    header, *rows = csv.reader(io.StringIO(published.ourairports().decode()))
    header, *rows = (row[::-1] for row in [header, *rows])
    if how == "xlsx":
        return write_xlsx({"airports": (header, rows)})
    return "\r\n".join(";".join(cell.replace(".", ",") for cell in row) for row in [header, *rows]).encode()


FORMS = {
    "csv": published.ourairports(),
    "with tags": published.ourairports().replace(
        b"\n", b"\n#meta+id,#meta+code,#loc+type,#loc+name,#geo+lat,#geo+lon\n", 1
    ),
    "semicolons": resaved("csv"),
    "xlsx": resaved("xlsx"),
    "geojson": published.geojson(),
    "geojson with a mark": b"\xef\xbb\xbf\r\n" + published.geojson(),
    "kml": published.kml(),
    "kml in UTF-16": published.kml().decode().replace("UTF-8", "UTF-16").encode("utf-16"),
    "old kml": published.kml().replace(b"www.opengis.net/kml/2.2", b"earth.google.com/kml/2.0"),
    "kmz": zipped(published.kml()),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_places_and_no_warning(form):
    assert read(FORMS[form]) == (PADS, [])


def test_the_worlds_list_needs_a_city_and_keeps_its_row_numbers(monkeypatch):
    monkeypatch.setattr(ourairports, "MAX_ROWS", 50)
    data = published.ourairports([*((f"X{n}", "Far", -30, n) for n in range(60)), *PADS])
    with pytest.raises(FormatError, match="Name the city"):
        read(data)
    assert read(data, area=PARIS) == (PADS, ["Only the places within 40 km of Paris were read: 3."])
    assert [row.number for row in read_any_places(data, area=PARIS)] == [62, 63, 64]
    with pytest.raises(FormatError, match="no place within 5 km of 0, 0"):
        read(data, area=Area.near("0, 0", 5))


def test_a_city_is_found_by_its_name():
    assert str(Area.near("paris")) == "40 km of Paris, France"
    with pytest.raises(FormatError, match='No town is called "Qqqqzz"'):
        Area.near("Qqqqzz")


def test_codes_and_names_are_made_where_they_lack_or_repeat():
    names = ["Héliport de la Défense", "Helipad", "Helipad", "大阪ヘリポート", "", "A\tlong " + "x" * 99]
    found, warnings = read(
        collection(*(feature([2, 48 + n / 10], name=name, id=n) for n, name in enumerate(names)))
    )
    assert [row[:2] for row in found] == [
        ("DE-LA-DEFENSE", "Héliport de la Défense"),
        ("HELIPAD", "Helipad"),
        ("HELIPAD-2", "Helipad (HELIPAD-2)"),
        ("PAD", "大阪ヘリポート"),
        ("PAD-2", "PAD-2"),
        ("X" * 16, "A long " + "x" * 72 + "…"),
    ]
    assert warnings == ["These share a name with another place, so each has its code added: HELIPAD-2."]


def test_a_made_code_finds_its_place_again_and_never_takes_anothers():
    known = [SimpleNamespace(code="HELIPAD", name="Helipad", latitude=48.0, longitude=2.0)]
    data = collection(feature([2.5, 48], name="Helipad"), feature([2.001, 48], name="HELIPAD"))
    assert [row[:2] for row in read(data, known=known)[0]] == [
        ("HELIPAD-2", "Helipad (HELIPAD-2)"),
        ("HELIPAD", "Helipad"),
    ]


def test_outlines_give_their_middle_and_the_rest_is_counted():
    square = [[[179.9, 1], [-179.7, 1], [-179.7, 2], [179.9, 2], [179.9, 1]]]
    line, nowhere = feature([[1, 2], [3, 4]], "LineString"), {"geometry": None, "properties": None}
    assert read(collection(feature(square, "Polygon", name="A"), line, nowhere)) == (
        [("A", "A", 1.5, -179.9)],
        [
            "Outlines that were read as the point in their middle: 1.",
            "Features that were not read, as they are not one point or outline: 2.",
        ],
    )
    corners = "<coordinates>2,48 3,48\n3,49 2,48</coordinates>"
    ring = f"<outerBoundaryIs><LinearRing>{corners}</LinearRing></outerBoundaryIs>"
    found, _ = read(document(f"<Placemark><name>B</name><Polygon>{ring}</Polygon></Placemark>"))
    assert found == [("B", "B", 48.5, 2.5)]


def test_capacities_are_read_where_a_list_has_them():
    warnings = []
    data = collection(feature([2, 48], Landings=2, departures=None, parking="yes", chargers=False))
    (row,) = read_any_places(data, warnings.append)
    assert {
        name: row.fields.get(name, "asked") for name in ("arrivals", "departures", "stands", "chargers")
    } == {
        "arrivals": 2,
        "departures": "asked",
        "stands": "asked",
        "chargers": False,
    }
    assert warnings == ['Feature 1: Stands was not read, as "yes" is neither a number nor "unlimited".']


@pytest.mark.parametrize("write", [published.ourairports, published.geojson, published.kml])
def test_a_latitude_over_90_can_only_be_swapped(write):
    found, (warning,) = read(write([("A", "A", 135.5, 34.7)]))
    assert (found, "are swapped" in warning) == ([("A", "A", 34.7, 135.5)], True)


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        (collection(feature([652000.5, 6862000])), "feature 1: 652000.5, 6862000 is no longitude .* WGS 84"),
        (collection(feature([2, 48]), feature([2])), "feature 2, coordinates: must be"),
        (collection(feature([float("nan"), 48])), "feature 1: nan, 48 is no longitude"),
        (collection(), "the file has no places"),
        (b'{"type": "Topology"}', "JSON, but not GeoJSON"),
        (published.geojson()[:-5], "not valid JSON"),
        (published.kml()[:-9], "not valid KML: .*line"),
        (b"<gpx></gpx>", 'XML, but not KML: it begins with "gpx"'),
        (b'<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "has a DOCTYPE"),
        (published.kml([("A", "A", "48,8", "2,3")]), "placemark 1, coordinates"),
        (published.ourairports([("A", "A", "north", 2)]), 'row 2: "north" is not a latitude'),
        (zipped(b"<kml>" + b" " * 11 * 2**20), "larger than the limit of 10 MB"),
        (b"Code,Name,Lat,Lon\nA,A,-122.4,37.8", "row 2, column Latitude: .* may be swapped"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_the_place_and_the_cause(data, problem):
    with pytest.raises(FormatError, match=problem):
        read(data)


@pytest.mark.parametrize("form", ["csv", "geojson", "kml", "kmz"])
def test_no_damage_raises_anything_but_a_refusal(form):
    chance, sound, survived = random.Random(0), FORMS[form], 0
    for _ in range(150):
        at = chance.randrange(len(sound))
        noise = chance.choice([b"", b"null", b"[]", b"{}", b'"', b"1e999", b"\0", b"\xff", b"<a>", b","])
        with suppress(FormatError):
            found, _ = read(sound[:at] + noise + sound[at + chance.randint(0, 6) :])
            assert all(abs(north) <= 90 and abs(east) <= 180 for *_, north, east in found)
            survived += 1
    assert survived < 150
