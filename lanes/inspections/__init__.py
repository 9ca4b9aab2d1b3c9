"""Inspections: from the queue to a sealed record, its reports and its sign-offs."""
