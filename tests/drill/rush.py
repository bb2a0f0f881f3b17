"""The course of the load run: one round that closes by the clock, and one that is closed by hand."""

import itertools
import os
import random
import statistics
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from django.utils import timezone

from auctions.models import Menu, Round
from auctions.selectors.rounds.lookup import pending_round
from auctions.services.lock import market_lock
from tests.deployment.stack import SERVERS, wait_for
from tests.drill import audit, market
from tests.drill.clients import Bidder, Client
from tests.drill.harness import conclude, say

WINDOW = 24  # slots that one round's bids are spread over


def build(stack, *, clients, aircraft):
    """A market, and each of its clients with the registrations that it bids for."""
    vertiports, fleets = market.build(
        vertiports=aircraft // 20,
        operators=aircraft // 100,
        aircraft=aircraft,
        pads=1,
        horizon_slots=3 * WINDOW,
        cadence_slots=5,
        clearing_seconds=300,
    )
    shares = clients // len(fleets)
    return {
        Bidder(stack, market.token(operator), vertiports, random.Random(f"{operator.code}/{n}")): names[
            n::shares
        ]
        for operator, names in fleets.items()
        for n in range(shares)
    }


def run(stack, *, clients, aircraft):
    bidders = build(stack, clients=clients, aircraft=aircraft)
    administrator = Client(stack, market.token())
    stack.start(*SERVERS)
    stack.wait_until_ready()
    say(f"{len(bidders)} clients, {aircraft:,} aircraft, {'SQLite' if stack.embedded else 'PostgreSQL'}")
    _rush(administrator, bidders, _by_the_clock, after=aircraft, first_slot=0)
    _rush(administrator, bidders, _by_hand, after=aircraft // 5, first_slot=WINDOW + 12)
    filings = [filing for bidder in bidders for filing in bidder.filings]
    statuses = [status for client in (*bidders, administrator) for status in client.statuses]
    logs = stack.logs()
    conclude(
        {
            "No request failed": [f"Status {status}" for status in statuses if status not in (200, 201, 409)],
            "No process logged an error, or a locked database": [
                name for name, text in logs.items() if "ERROR" in text or "SQLITE_BUSY" in text
            ],
            "No bid was taken after the closing time": [
                str(menu)
                for menu in Menu.objects.select_related("round")
                if menu.filed_at >= menu.round.closes_at
            ],
            "Both rounds cleared": [
                str(round) for round in Round.objects.exclude(status=Round.Status.CLEARED)
            ],
            **audit.audit(filings),
        }
    )


def _rush(administrator, bidders, close, *, after, first_slot):
    """Clients file and amend until refused. The round closes `after` so many aircraft have a menu."""
    _, round = administrator.call(
        "POST", "rounds/", json={"closes_at": str(timezone.now() + timedelta(hours=1))}
    )

    def bid(bidder):
        bidder.session.close()  # gunicorn drops an idle connection after two seconds, perhaps as it is reused
        planes = [plane for plane in bidder.fleet() if plane["registration"] in bidders[bidder]]
        for plane in itertools.cycle(planes):
            slot = first_slot + bidder.chance.randrange(WINDOW)
            if not bidder.file(round, plane, range(slot, slot + 3)).acknowledged:
                return

    def filings():
        return [filing for bidder in bidders for filing in bidder.filings if filing.round == round["id"]]

    with ThreadPoolExecutor(len(bidders)) as pool:
        running = [pool.submit(bid, bidder) for bidder in bidders]
        try:
            wait_for(
                "the menus",
                lambda: len({f.aircraft for f in filings()}) >= after or any(r.done() for r in running),
                900,
            )
        finally:
            close(administrator, round["id"])
    for thread in running:
        thread.result()
    stored = Round.objects.filter(pk=round["id"])
    wait_for(
        "the round to clear", lambda: stored.exclude(closed_at=None).exists() and not pending_round(), 400
    )
    _report(close.__doc__, filings(), stored.get())
    if (filed := stored.get().menus.filter(latest=True).count()) < after:
        raise SystemExit(f"Only {filed} aircraft had a menu when a client was first turned away.")


def _by_the_clock(administrator, round_id):
    """Closed by the scheduler"""
    with market_lock():  # how long the filing takes depends on the machine, so the time is set only now
        Round.objects.filter(pk=round_id).update(closes_at=timezone.now() + timedelta(seconds=2))


def _by_hand(administrator, round_id):
    """Closed by hand"""
    administrator.call("POST", f"rounds/{round_id}/close/")


def _report(title, filings, round):
    accepted = [filing for filing in filings if filing.acknowledged]
    seconds = max(f.sent + f.seconds for f in accepted) - min(f.sent for f in accepted)
    centiles = statistics.quantiles([1000 * filing.seconds for filing in filings], n=100, method="inclusive")
    say(
        f"\n{title} (load average {os.getloadavg()[0]:.1f})\n"
        f"  {len(accepted):,} menus accepted in {seconds:.1f} s: {len(accepted) / seconds:.1f} a second\n"
        f"  {len(filings) - len(accepted)} turned away at closing\n"
        f"  latency in ms: median {centiles[49]:.0f}, 95% {centiles[94]:.0f}, 99% {centiles[98]:.0f},"
        f" longest {1000 * max(filing.seconds for filing in filings):.0f}\n"
        f"  {round.status} {(round.settled_at - round.closed_at).total_seconds():.1f} s after closing,"
        f" with {round.flights} flights\n"
    )
