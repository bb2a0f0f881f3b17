"""What the live map costs the server, and how smoothly a browser shows it while news keeps coming."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.contrib.staticfiles.handlers import StaticFilesHandler
from django.db.models import F
from django.test import Client, override_settings
from django.test.testcases import LiveServerThread
from django.urls import reverse
from django.utils import timezone

from auctions.benchmark.market import build_market
from auctions.benchmark.traffic import add_traffic
from auctions.mechanism.case.synthetic import make_case
from auctions.models import Flight, Market, Role, User
from auctions.selectors.market.terms import get_market
from auctions.selectors.replay.live import Pictures
from auctions.services.lock import mark_changed
from frontend.replay.benchmark import DRAWN, FRAMES, VIEWPORT, Playback, chromium, playback

VIEWS = {
    "Live": "",
    "Live, zoomed in": "for (const _ of [1, 2, 3]) document.querySelector('[title=\"Zoom in\"]').click()",
    "Playing at 2 slots a second": """
        const field = (name) => document.querySelector(`[name=${name}]`);
        Object.assign(field("speed"), { value: 2 }).dispatchEvent(new Event("change"));
        Object.assign(field("slot"), { value: 5 }).dispatchEvent(new Event("input"));
        field("play").click();""",
}
"""Each with the script that sets it up."""


@dataclass(frozen=True, slots=True)
class Cost:
    flights: int
    seconds: float
    """Of the processor, to make the picture."""
    raw_bytes: int
    compressed_bytes: int


def busy_market(size: str, now: datetime) -> Cost:
    """Slots of a minute, and a fleet that has been flying for half an hour and goes on for another."""
    build_market(make_case(size, 1), now - timedelta(hours=1))
    Market.objects.update(slot_minutes=1, horizon_slots=30)
    add_traffic(now - timedelta(minutes=35), returns=2)
    Pictures(whole_day=False).latest(get_market(), now)  # the first also cuts out the land
    began = time.process_time()
    picture = Pictures(whole_day=False).latest(get_market(), now)
    return Cost(Flight.objects.count(), time.process_time() - began, len(picture.json), len(picture.gzipped))


def watch(seconds: int) -> Iterator[tuple[str, Playback, int]]:
    """Each view of the regulator while a take-off is reported each second, and its new pictures."""
    client = Client()
    client.force_login(User.objects.get(role=Role.REGULATOR), "django.contrib.auth.backends.ModelBackend")
    session = client.cookies[settings.SESSION_COOKIE_NAME]
    unreported = iter(Flight.objects.airborne(timezone.now()).values_list("pk", flat=True))
    with _server() as address, chromium() as browser:
        for name, set_up in VIEWS.items():
            page = browser.new_page(viewport={"width": VIEWPORT[0], "height": VIEWPORT[1]})
            page.context.add_cookies([{"name": session.key, "value": session.value, "url": address}])
            started = time.perf_counter()
            page.goto(address + reverse("live:index"))
            page.wait_for_selector(".replay[data-time]", timeout=120_000)
            first_picture = time.perf_counter() - started
            page.evaluate(f"() => {{ {set_up}; performance.clearResourceTimings(); }}")
            page.evaluate(f"(seconds) => {{ window.gaps = ({FRAMES})(seconds); }}", seconds)
            for _ in range(seconds):
                Flight.objects.filter(pk=next(unreported, 0)).update(departed_at=F("begins_at"))
                mark_changed()
                time.sleep(1)
            gaps = page.evaluate("window.gaps")
            fetched = page.evaluate("performance.getEntriesByType('resource').map((entry) => entry.name)")
            pictures = sum(reverse("live:picture") in one for one in fetched)
            yield name, playback(first_picture, page.evaluate(DRAWN), gaps), pictures
            page.close()


@contextmanager
def _server() -> Iterator[str]:
    thread = LiveServerThread("127.0.0.1", StaticFilesHandler)
    with override_settings(ALLOWED_HOSTS=[thread.host], SESSION_COOKIE_SECURE=False):
        thread.start()
        thread.is_ready.wait()
        try:
            yield f"http://{thread.host}:{thread.port}"
        finally:
            thread.terminate()
