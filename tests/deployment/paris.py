"""A new administrator's first ten minutes, in the browser alone."""

from types import SimpleNamespace

from playwright.sync_api import expect

from tests.browser.chromium import screenshot
from tests.browser.test_administration import fill, follow, press
from tests.browser.test_maps import WATCH_WORDS, wait_until, words
from tests.world import PASSWORD

# In the columns of OurAirports, with rough positions and made-up codes.
HELIPORTS = """\
"id","ident","type","name","latitude_deg","longitude_deg","elevation_ft","iso_country","municipality"
1,"FR-1","heliport","Issy",48.8333,2.2728,112,"FR","Paris"
2,"FR-2","heliport","Le Bourget",48.9622,2.4372,218,"FR","Paris"
3,"FR-3","heliport","Saint-Cyr-l'École",48.8114,2.0747,371,"FR","Versailles"
4,"FR-4","heliport","Orly",48.7295,2.3590,291,"FR","Paris"
5,"FR-5","heliport","Lyon",45.7272,4.9443,659,"FR","Lyon"
"""


def start_a_market(visit, link):
    page = visit(None, link)
    fill(page, Username="founder", Password=PASSWORD, **{"Password again": PASSWORD})
    screenshot(page, "paris-founder")
    press(page, "Make my account")
    screenshot(page, "paris-empty")
    follow(page, "Set the time zone")
    page.get_by_label("Time zone").select_option("Europe/Paris")
    press(page, "Save")
    _add_places(page)
    _add_operator(page)
    follow(page, "Overview")
    follow(page, "Open one round")
    page.get_by_role("spinbutton").fill("10")
    press(page, "Open the round")

    desk = _ask_for_a_trip(visit)
    press(page, "Close now")
    expect(page.get_by_role("heading", name="Granted flights")).to_be_visible(timeout=60_000)
    expect(page.get_by_role("row", name="F-HALT")).to_contain_text("Le Bourget")
    expect(desk.get_by_role("row", name="Le Bourget")).to_contain_text("Granted")

    page.add_init_script(WATCH_WORDS)
    follow(page, "Replay")
    expect(page.locator(".vertiport")).to_have_count(4)
    wait_until(page, lambda: {"Paris", "Seine"} <= words(page))
    screenshot(page, "paris-replay")


def _add_places(page):
    follow(page, "Add at least two vertiports")
    follow(page, "Upload a file")
    file = {"name": "airports.csv", "mimeType": "text/csv", "buffer": HELIPORTS.encode()}
    page.get_by_label("File", exact=True).set_input_files(file)
    press(page, "Preview")
    page.get_by_label("Keep Lyon").uncheck()
    fill(page, Arrivals="1", Departures="1", Stands="2")
    screenshot(page, "paris-places")
    press(page, "Save 4 places")


def _add_operator(page):
    follow(page, "Overview")
    follow(page, "Add an operator")
    fill(page, Name="Alto", Code="ALTO")
    press(page, "Save")
    follow(page, "Add aircraft")
    fill(page, Registrations="F-HALT")
    page.get_by_label("Parked at").select_option(label="Issy")
    press(page, "Add")
    follow(page, "Add a user")
    fill(page, Username="dispatch", Password=PASSWORD)
    press(page, "Save")


def _ask_for_a_trip(visit):
    desk = visit(SimpleNamespace(username="dispatch"))
    follow(desk, "New trip")
    desk.get_by_label("From", exact=True).select_option(label="Issy")
    desk.get_by_label("To", exact=True).select_option(label="Le Bourget")
    desk.locator("#hints").get_by_role("button").first.click()
    desk.get_by_label("Worth").fill("120")
    screenshot(desk, "paris-trip")
    press(desk, "Add trip")
    expect(desk.get_by_role("row", name="Le Bourget")).to_contain_text("Bidding")
    return desk
