"""Posted fees: everyone reads them, and administrators post them."""
