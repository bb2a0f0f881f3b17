"""From what a bidder asks for to a filed menu."""

__all__ = ["drafts", "fitting", "menu_sheets", "menus", "rebidding"]
