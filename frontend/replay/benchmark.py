"""How large a replay's data is, and how smoothly a browser plays it."""

import os
import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from django.utils.html import json_script
from django.utils.text import compress_string

from auctions.formats.replay import Json, round_data
from auctions.mechanism.case import Case
from auctions.mechanism.case.result import Result
from frontend.replay.offline import offline_page

if TYPE_CHECKING:
    from playwright.sync_api import Browser

VIEWPORT = (1440, 900)
SLOTS_A_SECOND = 2

# Gives the time from each frame to the next.
FRAMES = """(seconds) => new Promise((resolve) => {
  const stamps = [];
  const frame = (now) => {
    stamps.push(now);
    if (now - stamps[0] < seconds * 1000) requestAnimationFrame(frame);
    else resolve(stamps.slice(1).map((stamp, n) => stamp - stamps[n]));
  };
  requestAnimationFrame(frame);
})"""
DRAWN = "+document.querySelector('[data-aircraft]').dataset.aircraft"
PLAY = f'(seconds) => (document.querySelector("[name=play]").click(), ({FRAMES})(seconds))'


@dataclass(frozen=True, slots=True)
class Payload:
    data: Json
    seconds: float
    """To build, encode and compress."""
    raw_bytes: int
    compressed_bytes: int


@dataclass(frozen=True, slots=True)
class Playback:
    first_picture: float
    """Seconds from opening the file."""
    aircraft_drawn: int
    frames_a_second: float
    slow_frame: float
    """Milliseconds, at the 95th percentile."""


def payload(case: Case, result: Result, operators: list[str] | None) -> Payload:
    """Encoded and compressed as the server sends it."""
    started = time.perf_counter()
    data = round_data(case, result, operators)
    raw = json_script(data).encode()
    compressed = compress_string(raw)
    return Payload(data, time.perf_counter() - started, len(raw), len(compressed))


def playbacks(data: Json, views: Mapping[str, str], seconds: float) -> Iterator[tuple[str, Playback]]:
    """Play through the busiest slot in headless Chromium, once for each named query string."""
    first = max(0, _busiest_slot(data) - round(seconds * SLOTS_A_SECOND / 2))
    with TemporaryDirectory() as folder, chromium() as browser:
        file = Path(folder, "replay.html")
        file.write_text(offline_page(data, title="Benchmark", summary="", kind="round"), encoding="utf-8")
        for name, query in views.items():
            page = browser.new_page(viewport={"width": VIEWPORT[0], "height": VIEWPORT[1]})
            started = time.perf_counter()
            page.goto(f"{file.as_uri()}?slot={first + 1}&{query}")
            page.wait_for_selector(".replay[data-time]")
            first_picture = time.perf_counter() - started
            page.select_option("[name=speed]", str(SLOTS_A_SECOND))
            gaps = page.evaluate(PLAY, seconds)
            page.locator("[name=slot]").fill(str(_busiest_slot(data)))
            yield name, playback(first_picture, page.evaluate(DRAWN), gaps)
            page.close()


def playback(first_picture: float, aircraft: int, gaps: list[float]) -> Playback:
    """From the milliseconds between frames."""
    return Playback(
        first_picture, aircraft, 1000 * len(gaps) / sum(gaps), sorted(gaps)[len(gaps) * 95 // 100]
    )


@contextmanager
def chromium() -> Iterator["Browser"]:
    # Playwright comes with the test extra only.
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        names = (
            [os.environ["CHROMIUM"]] if "CHROMIUM" in os.environ else ["chromium-headless-shell", "chromium"]
        )
        yield playwright.chromium.launch(executable_path=next(filter(None, map(shutil.which, names)), None))


def _busiest_slot(data: Json) -> int:
    legs = [leg for route in data["routes"] if route["status"] != "refused" for leg in route["legs"]]
    spans = [(leg["departs"], leg["arrives"]) for leg in legs if leg["departs"] is not None]
    return max(range(len(data["slots"])), key=lambda slot: sum(a <= slot < b for a, b in spans))
