import pytest

from auctions.formats.errors import FormatError
from auctions.formats.sheets.places import read_places
from auctions.formats.tables import write_xlsx

HEADER = "Kind;Code;Name;Latitude;Longitude;Stands;Traffic\n"


def read(*rows):
    return read_places((HEADER + "\n".join(rows)).encode())


@pytest.mark.parametrize(
    ("text", "degrees"),
    [("-122.394", -122.394), ("-122,394", -122.394), ("122.394° W", -122.394), ("2,35E", 2.35), ("0", 0)],
)
def test_a_coordinate_has_one_reading(text, degrees):
    assert read(f";A;A;1;{text};;")[0].fields["longitude"] == degrees


def test_an_empty_capacity_is_left_out_and_zero_is_not():
    rows = read(";A;A;1;2;;", ";B;B;1;2;0;", ";C;C;1;2;Unlimited;")
    assert [row.fields.get("stands", "left out") for row in rows] == ["left out", 0, None]


def test_traffic_makes_a_sector_if_no_kind_is_given():
    assert [row.kind for row in read(";A;A;1;2;;0", "Sector;B;B;1;2;;", ";C;C;1;2;;")] == [
        "sector",
        "sector",
        "vertiport",
    ]


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("pad;A;A;1;2;;", 'column Kind: "pad" is neither'),
        (";A;A;-122.4;37.8;;", 'column Latitude: "-122.4" is not a latitude from -90 to 90'),
        (";A;A;37.8 W;2;;", "column Latitude"),
        (";A;A;1;2;2.5;", "column Stands: .* whole number"),
        (";A;A;1;2;-1;", "column Stands"),
        (";A;A;1;2;1.000;", "column Stands: .* ambiguous"),
        (";A;A;1;2;many;", 'column Stands: "many" is neither a number nor "unlimited"'),
        ("sector;A;A;1;2;3;", "column Stands: only a vertiport has stands"),
    ],
)
def test_a_bad_cell_is_named(row, problem):
    with pytest.raises(FormatError, match=f"^row 2, {problem}"):
        read(row)


def test_a_header_alone_is_refused():
    with pytest.raises(FormatError, match="no vertiports or sectors"):
        read()


def test_a_sheet_called_sectors_holds_sectors():
    header = ["Code", "Name", "Lat", "Lon"]
    data = write_xlsx({"Vertiports": (header, [["A", "A", 1, 2]]), "Sectors": (header, [["B", "B", 1, 2]])})
    assert [(row.kind, row.place) for row in read_places(data)] == [
        ("vertiport", "sheet Vertiports, row 2"),
        ("sector", "sheet Sectors, row 2"),
    ]
