import gzip
import io
import os

import pytest
from django.http import HttpResponse
from django.templatetags.static import static
from django.urls import reverse

from tests.world import PASSWORD
from vertiport_site import middleware


@pytest.mark.parametrize(
    ("proxies", "header", "address"),
    [
        (0, "198.51.100.7", "127.0.0.1"),
        (1, "", "127.0.0.1"),
        (1, "198.51.100.7", "198.51.100.7"),
        (1, "192.0.2.66, 2001:DB8::1", "2001:db8::1"),
        (2, "192.0.2.66, 198.51.100.7, 10.0.0.2", "198.51.100.7"),
        (2, "192.0.2.66", "127.0.0.1"),
        (1, "not an address", "127.0.0.1"),
    ],
)
def test_only_the_proxies_are_believed_about_the_client(rf, settings, proxies, header, address):
    settings.VERTIPORT_PROXIES = proxies
    request = rf.get("/", headers={"X-Forwarded-For": header})
    middleware.find_client(lambda request: HttpResponse())(request)
    assert request.META["REMOTE_ADDR"] == address
    assert "HTTP_X_FORWARDED_FOR" not in request.META


def test_a_lockout_behind_a_proxy_holds_the_guesser_and_spares_the_user(world, client, settings):
    settings.VERTIPORT_PROXIES = 1

    def sign_in(password, hops):
        fields = {"username": "owner", "password": password}
        return client.post(reverse("account:sign-in"), fields, headers={"X-Forwarded-For": hops}).status_code

    assert [sign_in("wrong", f"192.0.2.{n}, 198.51.100.7") for n in range(5)] == [200, 200, 200, 200, 429]
    assert sign_in(PASSWORD, "192.0.2.99, 198.51.100.7") == 429
    assert sign_in(PASSWORD, "203.0.113.5") == 302


class Unreadable(io.BytesIO):
    def read(self, *args):
        raise AssertionError("The body was read.")


@pytest.mark.parametrize("kind", ["multipart/form-data; boundary=x", "application/json"])
def test_a_large_body_is_refused_unread_and_without_the_database(client, kind):
    large = {"CONTENT_LENGTH": str(middleware.MAX_BODY + 1), "CONTENT_TYPE": kind, "wsgi.input": Unreadable()}
    page, api = (client.generic("POST", path, **large) for path in ("/rounds/import/", "/api/v1/rounds/"))
    assert (page.status_code, api.status_code) == (413, 413)
    assert "over 52 MB" in page.text
    assert api.json() == {"code": "too_large", "message": "The request is over 52 MB.", "problems": []}


def test_a_body_at_the_limit_passes(rf):
    request = rf.generic("POST", "/", CONTENT_LENGTH=str(middleware.MAX_BODY))
    assert middleware.limit_size(lambda request: HttpResponse())(request).status_code == 200


def test_a_body_of_unknown_length_is_not_taken_for_an_empty_one(client):
    response = client.generic("POST", "/api/v1/rounds/", headers={"Transfer-Encoding": "chunked"})
    assert response.status_code == 411


def test_plotly_is_compressed_and_cached(db, client):
    url = static("plotly/plotly.min.js")
    plain, packed = client.get(url), client.get(url, headers={"Accept-Encoding": "br, gzip"})
    whole = b"".join(plain.streaming_content)
    assert gzip.decompress(packed.content) == whole
    assert int(packed["Content-Length"]) == len(packed.content) < len(whole) / 3
    assert "immutable" in packed["Cache-Control"]
    assert plain["Vary"] == packed["Vary"] == "Accept-Encoding"
    assert (
        client.get(url, headers={"If-None-Match": packed["ETag"], "Accept-Encoding": "gzip"}).status_code
        == 304
    )


def test_a_changed_file_gets_a_new_address(client, settings, tmp_path):
    settings.STATICFILES_DIRS = [tmp_path]
    file = tmp_path / "changing.js"
    file.write_text("old")
    before = static(file.name)
    file.write_text("new")
    os.utime(file, (1, 1))
    assert static(file.name) != before
    outdated = client.get(before, headers={"Accept-Encoding": "gzip"})
    assert gzip.decompress(outdated.content) == b"new"
    assert "immutable" not in outdated["Cache-Control"]
