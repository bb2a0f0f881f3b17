import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from auctions.formats.case_file import write_case
from auctions.mechanism.case.synthetic import make_case
from auctions.models import Aircraft, Vertiport

PLACES = b"Code,Name,Lat,Lng,Arrivals per slot,Parking stands,Owner\nNEW,New Pier,N37.7,W122.3,1,6,City\n"
FLEET = b"Registration,Base,Turnaround time,Owner\nA9,pier,20,Alto\nA1,Pier,9,Alto\n"
UNREAD = ['The column "Owner" was not read.']


def menus(world):
    departs = world.open().grid.time(1)
    return f"Aircraft,ETD,To,Bid,Owner\nA1,{departs:%H%M}Z,Quay,$120,Alto\n".encode()


def test_each_sheet_answers_its_warnings(world, owner, administrator):
    assert administrator.post("sheets/network/", PLACES)["warnings"] == UNREAD
    assert Vertiport.objects.values_list("arrivals", "stands").get(code="NEW") == (1, 6)
    assert owner.post("sheets/fleet/", FLEET)["warnings"] == UNREAD
    assert Aircraft.objects.get(registration="A9").turnaround_minutes == 20
    answer = owner.post(f"rounds/{world.open().pk}/sheet/", menus(world))
    assert (answer["warnings"], answer["menus"][0]["routes"][0]["bid"]) == (UNREAD, "120.00")


def test_an_imported_case_answers_its_warnings(administrator):
    case = write_case(make_case("tiny", seed=1)).replace("{", '{"colour": 1,', 1)
    assert "colour" in " ".join(administrator.post("rounds/import/", case.encode(), 201)["warnings"])


def test_a_form_with_one_file_is_read(owner):
    answer = owner.client.post("/api/v1/sheets/fleet/", {"any": SimpleUploadedFile("fleet.csv", FLEET)})
    assert (answer.json()["added"], answer.json()["warnings"]) == (["A9"], UNREAD)


def test_a_signed_in_browser_may_send_the_form_too(world):
    client = Client(enforce_csrf_checks=True)
    client.force_login(world.owner, backend="django.contrib.auth.backends.ModelBackend")
    client.get("/desk/fleet/")

    def send(token):
        form = {"file": SimpleUploadedFile("fleet.csv", FLEET)}
        return client.post("/api/v1/sheets/fleet/", form, headers={"X-CSRFToken": token}).status_code

    assert (send(""), send(client.cookies["csrftoken"].value)) == (403, 200)


@pytest.mark.parametrize(("files", "fields"), [(0, {"file": "text"}), (2, {}), (1, {"preview": "true"})])
def test_any_other_form_gets_415_and_stores_nothing(owner, files, fields):
    form = {"files": [SimpleUploadedFile("fleet.csv", FLEET) for _ in range(files)], **fields}
    assert owner.client.post("/api/v1/sheets/fleet/", form).status_code == 415
    assert not Aircraft.objects.filter(registration="A9").exists()


def test_a_form_with_no_boundary_gets_415(owner):
    owner.post("sheets/fleet/", FLEET, 415, content_type="multipart/form-data")


@pytest.mark.parametrize("sheet", ["network", "fleet", "menus"])
def test_a_preview_takes_no_lock_and_writes_nothing(world, owner, administrator, sheet):
    api, path, data = {
        "network": (administrator, "sheets/network/", PLACES),
        "fleet": (owner, "sheets/fleet/", FLEET),
        "menus": (owner, f"rounds/{world.open().pk}/sheet/", menus(world)),
    }[sheet]
    with CaptureQueriesContext(connection) as queries:
        assert api.post(f"{path}?preview=true", data, key="once")["warnings"] == UNREAD
    statements = [query["sql"] for query in queries]
    assert not [
        sql for sql in statements if sql.startswith(("INSERT", "UPDATE", "DELETE")) or "FOR UPDATE" in sql
    ]
    # Django checks a constraint inside a savepoint, but only within this test's own transaction.
    assert sheet == "network" or not [sql for sql in statements if "SAVEPOINT" in sql]
