"""The evaporative test in an enclosure (HJ/T 26.3-1999)."""
