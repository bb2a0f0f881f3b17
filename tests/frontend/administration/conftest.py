"""Fills in the desk's forms as they were rendered, hidden fields and all."""

import re
from datetime import UTC, datetime
from html import unescape
from html.parser import HTMLParser

import pytest
import time_machine
from django.urls import reverse

MORNING = datetime(2027, 3, 4, 16, 0, 10, tzinfo=UTC)  # 08:00 in the market's zone


class Page(HTMLParser):
    def __init__(self, client, response):
        super().__init__()
        assert response.status_code == 200
        self.client, self.html, self.path = (
            client,
            response.content.decode(),
            response.wsgi_request.get_full_path(),
        )
        self.context, self.forms, self._select, self._button = response.context, {}, None, None
        self.feed(self.html)
        self.text = " ".join(unescape(re.sub(r"<[^>]+>", " ", self.html)).split())

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "form":
            self._action, self._data = attrs.get("action", self.path), {}
        elif tag in ("input", "select") and "name" not in attrs:  # a browser does not send it
            self._select = None
        elif tag == "input" and (attrs.get("type") not in ("radio", "checkbox") or "checked" in attrs):
            self._data.setdefault(attrs["name"], []).append(attrs.get("value") or "")
        elif tag == "select":
            self._select = attrs.get("name")
        elif tag == "option" and self._select and ("selected" in attrs or self._select not in self._data):
            self._data[self._select] = [attrs["value"]]
        elif tag == "button":
            self._button = {attrs["name"]: attrs.get("value", "")} if "name" in attrs else {}

    def handle_data(self, data):
        if self._button is not None:
            self.forms.setdefault(data.strip(), (self._action, self._data, self._button))
            self._button = None

    def press(self, label, **fields):
        action, data, button = self.forms[label]
        return Page(self.client, self.client.post(action, {**data, **button, **fields}, follow=True))


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(MORNING, tick=False) as traveller:
        yield traveller


@pytest.fixture
def desk(clock, world, client_for):
    """`desk(name, *args, **query)` opens a page as the administrator."""
    client = client_for(world.administrator)

    def open_page(name, *args, **query):
        return Page(client, client.get(reverse(f"administration:{name}", args=args), query))

    open_page.client = client
    return open_page
