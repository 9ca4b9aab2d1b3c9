"""The evaporative test (HJ/T 26.3): its enclosure, its open tests, their records and their pages."""
