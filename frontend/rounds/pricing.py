"""The name of each pricing rule, and what it does and does not guarantee."""

from auctions.mechanism.case import Pricing

PRICING = {
    Pricing.PSEUDO_BID: (
        "Pseudo-bid",
        "An operator pays what the others would gain if its own bids were all 0, with its aircraft still "
        "free to be moved. True bids are best, and a charge is never below 0 or above the bids won. But "
        "an aircraft that stays can be charged, and leaving a route off a menu can pay.",
    ),
    Pricing.STATUS_QUO: (
        "Status quo",
        "An operator pays what the others would gain if its aircraft stayed where they are. True bids and "
        "full menus are best, and nobody does worse than by staying out. But an operator that frees a "
        "stand can be paid for it, so the market can run a deficit.",
    ),
}
