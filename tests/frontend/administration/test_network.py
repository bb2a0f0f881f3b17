import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from auctions.models import Change, Flight, Sector, Vertiport

HEADER = "Code,Name,Latitude,Longitude,Arrivals,Stands\n"


def upload(desk, content):
    data = content.encode() if isinstance(content, str) else content
    return desk("upload").press("Preview", file=SimpleUploadedFile("places.csv", data))


def quay(*names):
    return Vertiport.objects.values_list(*names).get(code="QUAY")


def test_a_click_on_the_map_fills_in_the_form(desk):
    desk("add-sector", latitude=37.5, longitude=-122.25).press(
        "Save", name="Strait", code="STRAIT", traffic=2
    )
    assert Sector.objects.values_list("latitude", "longitude", "traffic").get(code="STRAIT") == (
        37.5,
        -122.25,
        2,
    )


@pytest.mark.parametrize("code", ["QUAY", "quay", "NARROWS"])
def test_adding_never_overwrites_a_place(desk, code):
    page = desk("add-vertiport").press("Save", name="Other", code=code, latitude=1, longitude=2)
    assert "already has this code" in page.text
    assert quay("name") == ("Quay",)


def test_two_forms_that_change_different_fields_keep_both(desk):
    first, second = desk("place", "QUAY"), desk("place", "QUAY")
    first.press("Save", stands=5)
    second.press("Save", name="New Quay")
    assert quay("name", "stands") == ("New Quay", 5)


def test_a_stale_form_is_refused_until_its_editor_has_seen_the_other_change(desk):
    first, second = desk("place", "QUAY"), desk("place", "QUAY")
    first.press("Save", stands=5, arrivals=3)
    refused = second.press("Save", stands=7, name="New Quay")
    assert "Someone else has changed this for Quay to 5." in refused.text
    assert quay("name", "stands") == ("Quay", 5)
    refused.press("Save")
    assert quay("name", "stands", "arrivals") == ("New Quay", 7, 3)


def test_a_double_submit_is_one_change(desk):
    page, before = desk("place", "QUAY"), Change.objects.count()
    page.press("Save", stands=5)
    assert "Quay is saved." in page.press("Save", stands=5).text
    assert Change.objects.count() == before + 1


def test_only_an_unused_place_is_removed(desk):
    assert "cannot be removed" in desk("place", "PIER").press("Remove Pier").text
    desk("place", "ROOF").press("Remove Roof")
    assert {place.code for place in Vertiport.objects.all()} == {"PIER", "QUAY"}


def test_a_file_is_previewed_and_then_saved(desk):
    preview = upload(desk, HEADER + "quay,Quay,37.8,-122.27,,unlimited\nDOCK,Dock,37.9,-122.3,2,\n")
    assert "1 new, 1 changed" in preview.text
    assert "2 → unlimited" in preview.text
    assert Vertiport.objects.count() == 3
    preview.press("Save 2 places")
    assert quay("arrivals", "stands") == (1, None)
    assert Vertiport.objects.values_list("arrivals", "stands").get(code="DOCK") == (2, None)
    assert "already as the file has it" in preview.press("Save 2 places").text


def test_every_bad_row_is_named_and_nothing_is_saved(desk):
    rows = [
        "DOCK,Dock,1,2,,",
        "dock,Mole,1,2,,",
        "A B,Slip,1,2,,",
        "NARROWS,Ford,1,2,,",
        "X,pier,1,2,,",
        "Y,Y,1,2,,10001",
    ]
    page = upload(desk, HEADER + "\n".join(rows))
    for problem in (
        "row 3, column Code: Row 2 has the same code.",
        "row 4, column Code: Use letters",
        "row 5, column Code: This is the code of the sector Narrows.",
        "row 6, column Name: This name is taken.",
        "row 7, column Stands: Ensure this value is less than or equal to 10000.",
    ):
        assert problem in page.text
    assert Vertiport.objects.count() == 3


def test_a_preview_that_is_out_of_date_saves_nothing(desk):
    preview = upload(desk, HEADER + "QUAY,Quay,37.8,-122.27,1,3\n")
    desk("place", "QUAY").press("Save", arrivals=4)
    assert "has changed since that preview" in preview.press("Save 1 place").text
    assert quay("arrivals", "stands") == (4, 2)


def test_a_file_that_breaks_a_flight_asks_for_a_policy(desk, world):
    world.contest()
    asked = upload(desk, HEADER + "QUAY,Quay,37.8,-122.27,0,\nDOCK,Dock,1,2,,\n").press("Save 2 places")
    assert Vertiport.objects.count() == 3
    asked.press("Confirm")
    assert Vertiport.objects.count() == 4
    assert Flight.objects.get().cancelled_at


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize(("name", "summary"), [("sheet", "4 rows: 0 new, 0 changed"), ("template", "3 new")])
def test_what_downloads_uploads_again(desk, kind, name, summary):
    desk("place", "QUAY").press("Save", name="=Quay, “new”", stands="", latitude="37.805")
    content = desk.client.get(reverse(f"administration:{name}"), {"format": kind}).content
    assert summary in upload(desk, content).text
