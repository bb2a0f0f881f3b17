"""A cleared round's record, its result, and the receipts and digests that seal them."""

from auctions.formats.record.file import (
    FORMAT_VERSION,
    MAX_BYTES,
    Record,
    digest,
    digest_of_parts,
    part_digests,
    read_record,
    write_record,
)

__all__ = [
    "FORMAT_VERSION",
    "MAX_BYTES",
    "Record",
    "digest",
    "digest_of_parts",
    "part_digests",
    "read_record",
    "write_record",
]
