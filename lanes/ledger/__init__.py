"""Append-only records, hash-chained and signed."""
