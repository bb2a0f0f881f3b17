"""What a map paints, read back from its canvas. Tiles come from this file's own server on loopback."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import combinations

import pytest
from playwright.sync_api import expect

from auctions.models import Role, User, Vertiport
from tests.browser.chromium import PHONE
from tests.maps import feature, geojson, picture, square, tile_file
from tests.world import PASSWORD
from vertiport_site import environment

pytestmark = pytest.mark.long

# Keeps the words of the last painting, each with its box in the window.
WATCH_WORDS = """{
  const { clip, fillText } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.clip = function (path) { window.words = []; clip.call(this, path); };
  CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
    const { left, top } = this.canvas.getBoundingClientRect();
    const { width } = this.measureText(text);
    window.words?.push({ text, x: left + x, y: top + y - 6, width, height: 12 });
    fillText.call(this, text, x, y);
  };
}"""


def wait_until(page, condition):
    """The pages' policy forbids what `wait_for_function` does."""
    for _ in range(200):
        if condition():
            return
        page.wait_for_timeout(100)
    pytest.fail("It did not happen within 20 seconds.")


def words(page):
    return {word["text"] for word in page.evaluate("window.words ?? []")}


def colour_at(page, left, top):
    """A canvas with another server's tiles cannot be read by the page, so this looks at the screen."""
    box = page.locator(".basemap").bounding_box()
    spot = {"x": box["x"] + box["width"] * left, "y": box["y"] + box["height"] * top, "width": 1, "height": 1}
    decode = """async (bytes) => {
      const context = new OffscreenCanvas(1, 1).getContext("2d");
      context.drawImage(await createImageBitmap(new Blob([new Uint8Array(bytes)])), 0, 0);
      return [...context.getImageData(0, 0, 1, 1).data].slice(0, 3);
    }"""
    return page.evaluate(decode, list(page.screenshot(clip=spot)))


def watch(page, path):
    page.add_init_script(WATCH_WORDS)
    page.goto(path)
    return page


def overlap(a, b):
    return all(
        a[at] < b[at] + b[size] and b[at] < a[at] + a[size] for at, size in (("x", "width"), ("y", "height"))
    )


def test_an_empty_market_finds_its_city_and_draws_its_own_layer(db, visit, screenshot):
    first = User.objects.create_user("first", password=PASSWORD, role=Role.ADMINISTRATOR)
    page = watch(visit(first), "/administration/network/")
    expect(page.get_by_label("Find a city")).to_be_focused()
    screenshot(page, "map-empty")
    page.keyboard.type("paris\n")
    page.wait_for_url("**city=paris")
    wait_until(page, lambda: {"Paris", "Seine", "Argenteuil"} <= words(page))
    screenshot(page, "map-found")

    page.get_by_role("link", name="Map layers").click()
    zone = geojson(feature("Polygon", [square(2.4, 48.7, 0.1)], name="<img src=x>"))
    page.get_by_label("GeoJSON file").set_input_files({"name": "a.geojson", "mimeType": "", "buffer": zone})
    page.get_by_label("Name").fill("<i>Noise</i>")
    page.get_by_role("button", name="Add layer").click()
    expect(page.get_by_role("checkbox", name="<i>Noise</i>")).to_be_checked()
    wait_until(page, lambda: "<img src=x>" in words(page))
    screenshot(page, "map-layer")
    page.get_by_role("checkbox", name="<i>Noise</i>").uncheck()
    wait_until(page, lambda: "<img src=x>" not in words(page))


def test_no_name_covers_another_in_a_crowd(world, visit, screenshot):
    for n in range(30):
        north, east = 37.72 + n % 6 * 0.02, -122.45 + n // 6 * 0.04
        Vertiport.objects.create(code=f"V{n}", name=f"Crowded roof {n}", latitude=north, longitude=east)
    page = watch(visit(world.administrator, viewport=PHONE), "/administration/network/")
    page.get_by_role("button", name="Zoom out").click()
    wait_until(page, lambda: len(words(page)) > 2)
    screenshot(page, "map-crowd")
    names, towns = page.evaluate(
        """async () => {
          await new Promise(requestAnimationFrame);
          const spans = [...document.querySelectorAll(".basemap-names span")];
          return [spans.map((span) => span.getBoundingClientRect().toJSON()), words];
        }"""
    )
    assert 3 < len(names) < 30
    assert [pair for pair in combinations([*names, *towns], 2) if overlap(*pair)] == []


@contextmanager
def tile_server():
    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            server.referrers.add(self.headers["Referer"])
            self.send_response(200 if server.working else 503)
            self.send_header("Cache-Control", "no-store")
            self.end_headers()
            self.wfile.write(picture(0, 255, 0) if server.working else b"")

        def log_message(self, *args):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        server.working, server.referrers = True, set()
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def test_a_servers_tiles_show_and_give_way_to_the_built_in_map_when_it_fails(
    world, visit, settings, live_server
):
    with tile_server() as server:
        origin = f"http://127.0.0.1:{server.server_port}"
        settings.VERTIPORT_TILES = origin + "/{z}/{x}/{y}.png"
        policy = settings.CONTENT_SECURITY_POLICY["DIRECTIVES"]
        pictures = [*policy["img-src"], *environment.tile_origins(settings.VERTIPORT_TILES)]
        settings.CONTENT_SECURITY_POLICY = {"DIRECTIVES": policy | {"img-src": pictures}}

        page = watch(visit(world.administrator), "/administration/network/")
        wait_until(page, lambda: colour_at(page, 0.1, 0.5) == [64, 255, 64] and not words(page))
        expect(page.locator(".basemap-credit")).to_contain_text("Tiles from 127.0.0.1")
        assert server.referrers == {f"{live_server.url}/"}
        assert all(fault.startswith(origin) for fault in page.faults)

        server.working = False
        with page.expect_response(lambda response: response.status == 503):
            page.reload()
        wait_until(page, lambda: "San Francisco" in words(page))
        assert colour_at(page, 0.1, 0.5) == [0xCF, 0xE2, 0xF0]  # the Pacific
        page.close()
    page.faults[:] = [fault for fault in page.faults if origin not in fault and "503" not in fault]


def test_a_files_tiles_lie_where_they_belong_and_a_coarser_one_fills_a_gap(world, visit, settings, tmp_path):
    # At level 9, column 81 ends at 122.34° west, near the middle of this map.
    tiles = {(9, 81, 511 - row): picture(255, 0, 0) for row in (197, 198)}
    tiles |= {(8, 41, 255 - row): picture(0, 0, 255) for row in (98, 99)}
    settings.VERTIPORT_TILES = tile_file(tmp_path / "bay.mbtiles", tiles, attribution="© <b>The Bay</b>")
    page = visit(world.administrator, "/administration/network/")
    wait_until(page, lambda: [colour_at(page, x, 0.5) for x in (0.4, 0.6)] == [[255, 64, 64], [64, 64, 255]])
    expect(page.locator(".basemap-credit")).to_contain_text("© The Bay")
