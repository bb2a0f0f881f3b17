"""How much the live map's viewers slow filing: turns with and without them, while flights are reported."""

import itertools
import os
import statistics
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from django.conf import settings
from django.test import Client as Browser
from django.utils import timezone

from auctions.benchmark.traffic import add_traffic
from auctions.models import Aircraft, Flight, Operator, Role, User
from tests.deployment.stack import SERVERS
from tests.drill import market, rush
from tests.drill.clients import Client
from tests.drill.harness import conclude, say

EVERY = 3  # seconds, as in static/replay/live/start.js
BANNER_EVERY = 5  # polls, as in static/banner.js
TURNS = (False, True, True, False) * 2  # so that a drift counts for neither
ALLOWED = 0.2


class Viewer:
    """Asks what the live map's page asks. It has no need to unpack the picture."""

    def __init__(self, stack, operator):
        user = User.objects.create_user(
            f"viewer{User.objects.count()}", role=Role.OPERATOR, operator=operator
        )
        signed_in = Browser()
        signed_in.force_login(user, "django.contrib.auth.backends.ModelBackend")
        cookie = signed_in.cookies[settings.SESSION_COOKIE_NAME]
        self.url, self.session = stack.url, stack.browser()
        self.session.headers.update({"Cookie": f"{cookie.key}={cookie.value}", "Connection": "close"})
        self.tag, self.statuses, self.pictures = None, [], 0
        self.polls = user.pk  # so that not all ask for the banner at once

    def get(self, path):
        response = self.session.get(self.url + path, timeout=120, stream=True, allow_redirects=False)
        self.statuses.append(response.status_code)
        return response

    def watch(self, over, wait):
        while not over.wait(wait):
            wait, self.polls = EVERY, self.polls + 1
            if self.polls % BANNER_EVERY == 0:
                self.get("/alarms/banner/").raw.read()
            if (tag := self.get("/live/pulse/").json()["picture"]) != self.tag:
                self.get("/live/picture/").raw.read()
                self.tag, self.pictures = tag, self.pictures + 1


def run(stack, *, clients, aircraft, viewers, seconds):
    bidders = rush.build(stack, clients=clients, aircraft=aircraft)
    Aircraft.objects.update(joined_at=timezone.now() - timedelta(hours=1))
    market.set_terms(horizon_slots=6 * rush.WINDOW, notice_minutes=0)
    # Two flights for each aircraft, the last of which lands a quarter of an hour from now.
    add_traffic(timezone.now() - timedelta(minutes=30), returns=1)
    operators = itertools.cycle(Operator.objects.all())
    watchers = [Viewer(stack, next(operators)) for _ in range(viewers)]
    administrator = Client(stack, market.token())
    reporter = Client(stack, market.token(operator := Operator.objects.first()))
    stack.start(*SERVERS)
    stack.wait_until_ready()
    flights = Flight.objects.count()
    say(f"{len(bidders)} clients, {viewers} viewers, {aircraft:,} aircraft, {flights:,} flights")
    closes_at = timezone.now() + timedelta(seconds=len(TURNS) * seconds, minutes=20)
    _, round = administrator.call("POST", "rounds/", json={"closes_at": str(closes_at)})
    planes = {
        bidder: [p for p in bidder.fleet() if p["registration"] in own] for bidder, own in bidders.items()
    }
    its = Flight.objects.filter(aircraft__operator=operator)
    landed = iter(its.filter(arrives_at__lt=timezone.now()).order_by("-arrives_at"))
    _turn(round, planes, [], reporter, landed, seconds)  # not counted: the first is many times slower
    rates = {False: [], True: []}
    for watched in TURNS:
        rates[watched].append(_turn(round, planes, watchers if watched else [], reporter, landed, seconds))
        say(f"  {'with' if watched else 'without':>7} viewers: {rates[watched][-1]:.1f} menus a second")
    alone, watched = (statistics.mean(rates[key]) for key in (False, True))
    pictures = statistics.mean(viewer.pictures for viewer in watchers)
    say(
        f"\n{alone:.1f} a second without and {watched:.1f} with: {1 - watched / alone:.0%} slower"
        f" (load average {os.getloadavg()[0]:.1f})\n"
        f"Each viewer got a new picture every {seconds * sum(TURNS) / max(1, pictures):.1f} s\n"
    )
    statuses = [status for one in (*bidders, *watchers, administrator, reporter) for status in one.statuses]
    conclude(
        {
            "No request failed": [f"Status {status}" for status in statuses if status not in (200, 201)],
            "The viewers kept getting news": [] if pictures > 2 else ["Each got two pictures at most."],
            "Filing slowed by a fifth at most": []
            if watched >= (1 - ALLOWED) * alone
            else ["It slowed more."],
        }
    )


def _turn(round, planes, watchers, reporter, landed, seconds):
    """The menus filed a second. A flight is reported every other second, so the picture keeps changing."""
    over = threading.Event()

    def bid(bidder):
        bidder.session.close()  # gunicorn drops an idle connection after two seconds, perhaps as it is reused
        filed = 0
        while not over.is_set():
            slot = bidder.chance.randrange(rush.WINDOW)
            filing = bidder.file(round, bidder.chance.choice(planes[bidder]), range(slot, slot + 3))
            filed += filing.acknowledged and not over.is_set()
        return filed

    def report():
        while not over.wait(2) and (flight := next(landed, None)):
            reporter.session.close()
            times = {"departed_at": str(flight.begins_at), "landed_at": str(flight.arrives_at)}
            reporter.call("POST", f"flights/{flight.pk}/report/", json=times)

    with ThreadPoolExecutor(len(planes) + len(watchers) + 1) as pool:
        filing = [pool.submit(bid, bidder) for bidder in planes]
        others = [pool.submit(one.watch, over, EVERY * n / len(watchers)) for n, one in enumerate(watchers)]
        others.append(pool.submit(report))
        time.sleep(seconds)
        over.set()
    for thread in others:
        thread.result()
    return sum(thread.result() for thread in filing) / seconds
