"""What would one more pad or stand have been worth?"""

from collections import defaultdict

from django.db.models import Count, Sum

from auctions.mechanism.analysis.bottlenecks import Kind
from auctions.mechanism.case.money import to_cents
from auctions.models import Gain, Tally
from auctions.selectors.answers.names import PlaceNames
from auctions.selectors.answers.shape import Asked, Column, Findings, Plot, Row, Table, Unit, counted, summed

METHOD = (
    "Each round is solved again on the same bids with one more of whatever was in a route's way, closures "
    "left closed, and the rises in welfare are added up, counting no trip twice."
)
ADDITIONS = {
    Kind.PAD: "A pad at {}",
    Kind.STAND: "A stand at {}",
    Kind.SECTOR: "One more aircraft in {}",
    Kind.LIMIT: "One more in the {}",
}
COLUMNS = (
    Column("place", "Code", Unit.CODE),
    Column("kind", "Kind", Unit.CODE),
    Column("name", "Addition", Unit.TEXT),
    Column("rounds", "Rounds improved"),
    Column("worth", "Worth", Unit.MONEY),
    Column("relaxed", "What it relaxes", Unit.TEXT),
)


def one_more(asked: Asked) -> Findings:
    names, found = PlaceNames(), defaultdict[tuple[str, str], list[Row]](list)
    gains = Gain.objects.filter(asked.days, amount__gt=0).values("kind", "place", "relaxed")
    for gain in gains.annotate(rounds=Count("pk"), worth=Sum("amount")):
        found[gain["kind"], gain["place"]].append({**gain, "worth": to_cents(gain["worth"])})
    rows = [
        {
            "place": place,
            "kind": kind,
            "name": ADDITIONS[Kind(kind)].format(names[place]),
            "relaxed": "; ".join(sorted({name for gain in own for name in gain["relaxed"].split("\n")})),
            **summed(own, "rounds", "worth"),
        }
        for (kind, place), own in found.items()
    ]
    rows.sort(key=lambda row: (-row["worth"], row["name"]))
    summary = "No pad, stand or higher limit would have added anything to the rounds of these days."
    if rows:
        top = rows[0]
        summary = (
            f"{top['name']} would have been worth most: {asked.money(top['worth'])}, "
            f"in {counted(top['rounds'], 'round')}. It relaxes: {top['relaxed']}."
        )
    if unproven := Tally.objects.filter(asked.days, status=Tally.Status.CUT_SHORT).count():
        summary += (
            f" In {counted(unproven, 'round')} the search was cut short, so more may have been possible."
        )
    return Findings(summary, [Table("additions", "Welfare added", COLUMNS, rows, Plot("name", ("worth",)))])
