import json
import re
from datetime import UTC, datetime
from decimal import Decimal

import pytest

from auctions.formats.exports import bluesky, charges_table, geojson, schedule_table
from auctions.formats.tables import Column, read_table, write_csv, write_xlsx
from auctions.mechanism.analysis.first_come import first_come
from tests.formats.samples import AWKWARD_NAMES, case_of, duel, edited, golden_record, leg, named

RECORD = golden_record()
CASE, ALLOCATION = RECORD.case, RECORD.result.allocation


def test_the_schedule_has_each_leg_in_order_of_time_through_the_repeated_hour():
    _, rows = schedule_table(CASE, ALLOCATION)
    assert [(row[0], row[2], row[4], f"{row[5]:%H:%M%z}", row[6], row[8]) for row in rows] == [
        ("A2", "(earlier)", "Pier Café", "01:40-0700", "Quay", None),
        ("A1", "001", "Pier Café", "01:50-0700", "Quay", "Bay corridor"),
        ("A2", "001", "Quay", "01:55-0700", "Pier Café", None),
        ("B1", "002", "Pier Café", "01:00-0800", "Quay", None),
        ("A2", "001", "Pier Café", "01:05-0800", "(outside)", None),
    ]


def test_charges_hold_only_the_operators_asked_for():
    header, rows = charges_table(CASE, RECORD.result, ["B"])
    assert header[-1] == "Charge (USD)"
    assert rows == [["Bayline", 1, 2, 1, Decimal("12.00"), Decimal("6.13")]]
    assert charges_table(CASE, RECORD.result, [])[1] == []
    assert len(charges_table(CASE, RECORD.result)[1]) == 3


def test_public_exports_depend_on_no_bid_and_no_refused_route():
    other = case_of(edited(edited(duel(), "flights/A1/requests/001/bid", 99), "flights/B1/requests", {}))
    for export in (schedule_table, geojson, bluesky):
        assert export(other, {"A1": "001"}) == export(case_of(duel()), {"A1": "001"})


def test_geojson_has_longitude_first_and_follows_the_sectors():
    features = json.loads(geojson(CASE, ALLOCATION))["features"]
    assert [f["properties"]["kind"] for f in features] == ["vertiport"] * 2 + ["sector"] + ["flight"] * 5
    assert features[0]["properties"]["arrival_capacity"] is None
    assert features[1]["properties"]["arrival_capacity"] == 1
    line = [[-122.4, 37.6], [-122.38, 37.7], [-122.3, 37.8]]
    assert features[4]["geometry"] == {"type": "LineString", "coordinates": line}
    assert datetime.fromisoformat(features[4]["properties"]["arrives"]) == datetime(
        2027, 11, 7, 9, tzinfo=UTC
    )
    assert features[-1]["geometry"] == {"type": "Point", "coordinates": line[0]}


def through(*points):
    """A case whose one flight passes these longitudes and latitudes, and its allocation."""
    first, *between, last = ({"longitude": x, "latitude": y} for x, y in points)
    file = duel()
    file["vertiports"]["Pier"] |= first
    file["vertiports"]["Quay"] |= last
    file["sectors"] = {f"S{n}": place | {"hold_capacity": 1} for n, place in enumerate(between)}
    route = leg("Quay", 1, 4, bid=1)
    if between:
        route |= {"sector_path": list(file["sectors"]), "sector_times": [*range(1, len(between) + 1), 4]}
    return case_of(edited(file, "flights/A1/requests/001", route)), {"A1": "001"}


@pytest.mark.parametrize(
    ("points", "lines"),
    [
        ([(179, -16), (-177, -20)], [[[179, -16], [180, -17]], [[-180, -17], [-177, -20]]]),
        ([(-177, -20), (179, -16)], [[[-177, -20], [-180, -17]], [[180, -17], [179, -16]]]),
        (
            [(179, 0), (-179, 2), (179, 4)],
            [[[179, 0], [180, 1]], [[-180, 1], [-179, 2], [-180, 3]], [[180, 3], [179, 4]]],
        ),
        ([(179, 0), (-180, 2), (-179, 4)], [[[179, 0], [180, 2]], [[-180, 2], [-179, 4]]]),
        ([(180, 0), (-179, 2)], [[[-180, 0], [-179, 2]]]),
        ([(179, 0), (-180, 2)], [[[179, 0], [180, 2]]]),
        ([(180, 0), (-180, 2)], [[[180, 0], [180, 2]]]),
        ([(180, 0), (-180, 0)], [[[180, 0], [180, 0]]]),
        ([(-1, 0), (1, 2)], [[[-1, 0], [1, 2]]]),
    ],
)
def test_a_line_is_cut_at_the_antimeridian(points, lines):
    kind, coordinates = ("MultiLineString", lines) if lines[1:] else ("LineString", lines[0])
    geometry = json.loads(geojson(*through(*points)))["features"][-1]["geometry"]
    assert geometry == {"type": kind, "coordinates": coordinates}


def test_a_scenario_at_the_antimeridian_looks_there():
    assert ">PAN -17.000000,-179.000000\n" in bluesky(*through((179, -16), (-177, -18)))


def test_a_scenario_flies_over_each_sector_and_reads_no_speed_as_mach():
    lines = bluesky(*through((0, 0), (0, 0.001), (0.0001, 0))).splitlines()
    commands = [line.partition(">")[2] for line in lines]
    assert commands.index("CASMACHTHR 0") < commands.index("CRE A1 EC35 0.000000,0.000000 0.0 1500 2")
    assert commands.index("ADDWPT A1 FLYOVER") < commands.index("ADDWPT A1 0.001000,0.000000")


def test_a_scenario_creates_steers_and_deletes_each_flight():
    case = case_of(edited(duel(), "flights/A1/requests/001/request_arrival_time", 4))
    # 0.2 degrees north is 12 nautical miles, flown in 3 minutes.
    assert bluesky(case, {"A1": "001"}).splitlines()[-3:] == [
        "00:01:00.00>CRE A1 EC35 37.600000,-122.400000 0.0 1500 240",
        "00:01:00.00>DEST A1 37.800000,-122.400000",
        "00:01:00.00>SCHEDULE 00:04:00.00, DEL A1",
    ]


def test_a_scenario_starts_with_those_already_in_the_air_and_says_what_it_leaves_out():
    scenario = bluesky(CASE, ALLOCATION)
    assert "The first slot starts at 00:10:00.00" in scenario
    assert re.findall(r"(\S+)>CRE (\w+)", scenario) == [
        ("00:00:00.00", "A2"),
        ("00:10:00.00", "A1"),
        ("00:15:00.00", "A2_2"),
        ("00:20:00.00", "B1"),
    ]
    assert "on the map: 1." in scenario


def test_names_that_bluesky_would_confuse_get_labels_of_their_own():
    flight = {"origin_vertiport_id": "Pier", "requests": {"1": leg("Quay", 1, 1, bid=1)}}
    names = ["n1", "N1", "N1_2", "ALL", "quay", "42"]
    case = case_of(duel() | {"fleets": {"A": names}, "flights": dict.fromkeys(names, flight)})
    labels = re.findall(r">(?:CRE|CIRCLE) (\w+)", bluesky(case, dict.fromkeys(names, "1")))
    assert len(set(labels) - {"ALL", "42"}) == 8


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_names_stay_text(name):
    case = case_of(named(name))
    result = first_come(case)

    text = geojson(case, result.allocation)
    assert "<" not in text
    assert json.loads(text)["features"][-1]["properties"]["aircraft"] == name

    lines = bluesky(case, result.allocation).splitlines()
    commands = [line for line in lines if not line.startswith("#")]
    assert len(commands) == 13
    assert all(re.fullmatch(r"[\d:.]+>[\w ,.:-]+", line, re.ASCII) for line in commands)
    assert all(line.isascii() and line.isprintable() for line in lines)

    for table in (schedule_table(case, result.allocation), charges_table(case, result)):
        for data in (write_csv(*table), write_xlsx({"Sheet": table})):
            rows = read_table(data, [Column("Operator", "text")], zone=UTC)
            assert name in [row.values["Operator"] for row in rows]
