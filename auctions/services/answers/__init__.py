"""Drawing from each cleared round the facts that the answers add up. Nothing here touches the market."""

__all__ = ["gains", "prices", "requests", "stands", "takings", "tallies"]
