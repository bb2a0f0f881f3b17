import csv
import io
import json
import re
from datetime import UTC, datetime

import pytest
from openpyxl import load_workbook

from auctions.models import Flight, Operator, Vertiport
from auctions.selectors.answers.questions import FOR_OPERATORS, FOR_OVERSEERS, KEYS
from auctions.services.answers import tallies
from tests.api.conftest import Api
from tests.world import World

HOSTILE = "=<b>x</b>%{y}"
DAYS = "?first=2027-06-01&last=2027-06-01"


@pytest.fixture
def world(db, time_machine):
    time_machine.move_to(datetime(2027, 6, 1, 16, tzinfo=UTC))
    world = World()
    world.contest()
    tallies.catch_up()
    Flight.objects.update(departed_at=world.round.grid.time(1), on_time=True)
    time_machine.shift(3600)
    return world


def test_each_question_is_one_click_from_the_list_with_its_chart_table_download_path_and_method(
    world, client_for
):
    client, api = client_for(world.regulator), Api(world.regulator, world.now)
    listed = client.get("/answers/").text
    assert [question["key"] for question in api.get("answers/")["questions"]] == list(KEYS)
    for question in FOR_OVERSEERS:
        address = f"/answers/{question.key}/"
        assert f'<a href="{address}">{question.text}</a>' in listed
        page, given = client.get(address + DAYS).text, api.get(f"answers/{question.key}/{DAYS}")
        assert all(
            part in page for part in ("data-chart", "<table", f"GET /api/v1{address}?first=2027-06-01")
        )
        assert given["question"]["method"].replace("'", "&#x27;") in page
        assert given["summary"] in page
        book = load_workbook(io.BytesIO(client.get(f"{address}answer.xlsx{DAYS}").content))
        for table in given["tables"]:
            sheet = client.get(f"{address}answer.csv{DAYS}&table={table['key']}").content
            assert (
                sheet == api.send("GET", f"answers/{question.key}/sheet/{DAYS}&table={table['key']}").content
            )
            rows = [["" if cell is None else str(cell) for cell in row.values()] for row in table["rows"]]
            assert list(csv.reader(io.StringIO(sheet.decode("utf-8-sig"))))[1:] == rows
            assert book[table["key"]].max_row == 1 + len(rows)


def test_the_api_gives_money_as_text_and_fills_in_the_days(world):
    given = Api(world.regulator, world.now).get("answers/one-more/")
    assert (given["first"], given["last"], given["rounds_to_come"]) == ("2027-05-01", "2027-06-01", 0)
    addition = {"place": "QUAY", "kind": "pad", "name": "A pad at Quay", "relaxed": "landings a slot"}
    assert given["tables"][0]["rows"] == [{**addition, "rounds": 1, "worth": "70.00"}]


def test_an_operator_has_three_questions(world, client_for):
    client, api, own = client_for(world.rival), Api(world.rival, world.now), [q.key for q in FOR_OPERATORS]
    assert own == ["prices", "use", "punctuality"]
    for key in KEYS:
        for path in (f"/answers/{key}/", f"/answers/{key}/answer.csv"):
            assert client.get(path).status_code == (200 if key in own else 403)
        api.get(f"answers/{key}/", 200 if key in own else 403)
    assert "Round by round" not in client.get("/answers/").text


def test_bad_days_and_names_get_a_clear_refusal_and_far_days_an_empty_answer(world, client_for):
    client, api = client_for(world.regulator), Api(world.regulator, world.now)
    for path in ("", "answer.csv"):
        page = client.get(f"/answers/demand/{path}?first=2027-06-02&last=2027-06-01").text
        assert "The last day comes before the first." in page
        assert "<table" not in page
    for path in ("nothing/", "demand/answer.csv?table=nothing"):
        assert client.get(f"/answers/{path}").status_code == 404
    assert "places, hours" in str(api.get("answers/demand/sheet/?table=nothing", 400))
    api.get("answers/nothing/", 404)
    api.get("answers/demand/?first=soon", 400)
    for user, asked in ((world.regulator, FOR_OVERSEERS), (world.owner, FOR_OPERATORS)):
        client = client_for(user)
        for question in asked:
            for days in ("last=1971-01-01", "first=2999-01-01"):
                page = client.get(f"/answers/{question.key}/?{days}").text
                assert re.search(r'id="finding">No', page), (question.key, days)


def test_names_stay_text_in_tables_charts_and_sheets(world, client_for):
    Vertiport.objects.filter(code="QUAY").update(name=HOSTILE)
    Operator.objects.filter(code="ALTO").update(name=HOSTILE)
    client = client_for(world.regulator)
    for key in KEYS:
        page = client.get(f"/answers/{key}/").text
        assert "&lt;b&gt;x" in page
        assert "<b>" not in page
        for figure in re.findall(r'<script type="application/json">(.*?)</script>', page):
            assert not re.search(r"<b>|%\{", json.dumps(json.loads(figure)))
    assert f"'{HOSTILE}" in client.get("/answers/prices/answer.csv").text


def test_a_page_says_how_many_rounds_are_still_to_be_gone_through(world, client_for):
    for _ in range(2):
        world.open()
        world.clear()
    assert (
        "2 cleared rounds are not in these answers yet" in client_for(world.regulator).get("/answers/").text
    )
