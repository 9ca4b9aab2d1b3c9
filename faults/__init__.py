"""The fault run: the lane is mistreated at seeded moments, and held to its promises. `scripts/faults` runs it."""
