"""Following `next` while a list grows."""

from urllib.parse import urlsplit

import pytest

from auctions.models import Notice, Vertiport
from auctions.services.journal import notify
from auctions.services.network.editing import save_place


def follow(api, path, meanwhile):
    page = api.get(path)
    rows = page["results"]
    while page["next"]:
        meanwhile()
        address = urlsplit(page["next"])
        page = api.get(f"{address.path.removeprefix('/api/v1/')}?{address.query}")
        rows += page["results"]
    return rows


def tell(world, count=1):
    notices = (Notice(operator=world.alto, kind=Notice.Kind.MENU, text="Hello") for _ in range(count))
    notify(notices, now=world.now)


def test_a_list_with_the_newest_first(world, owner):
    tell(world, 7)
    before = [row["id"] for row in owner.rows("notices/")]
    assert [row["id"] for row in follow(owner, "notices/?page_size=2", lambda: tell(world))] == before


def test_a_list_by_name_that_grows_and_shrinks(world, owner):
    def change():
        name = f"Apron {Vertiport.objects.count()}{len(added)}"
        added.append(save_place(None, Vertiport, f"X{len(added)}", spot | {"name": name}, now=world.now))
        Vertiport.objects.filter(code="QUAY" if len(added) == 2 else "").delete()

    added, spot = [], {"latitude": 1, "longitude": 2}
    assert [row["code"] for row in follow(owner, "vertiports/?page_size=1", change)] == [
        "PIER",
        "QUAY",
        "ROOF",
    ]


def test_pages_by_number_still_work(owner):
    page = owner.get("vertiports/?page_size=1&page=2")
    assert (page["count"], [row["code"] for row in page["results"]]) == (3, ["QUAY"])
    assert page["previous"].endswith("/vertiports/?page_size=1")
    assert "page=3" in page["next"]
    owner.get("vertiports/?page_size=1&page=4", 404)


@pytest.mark.parametrize("path", ["sectors/?cursor={}", "vertiports/?cursor={}x"])
def test_a_cursor_that_is_not_this_lists_is_refused(owner, path):
    cursor = owner.get("vertiports/?page_size=1")["next"].partition("cursor=")[2].partition("&")[0]
    assert owner.get(path.format(cursor), 400)["problems"][0]["place"] == "cursor"
