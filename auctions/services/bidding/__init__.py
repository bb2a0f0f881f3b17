"""From what a bidder asks for to a filed menu."""

__all__ = ["credit", "drafts", "fitting", "menu_sheets", "menus", "rebidding", "rebooking"]
