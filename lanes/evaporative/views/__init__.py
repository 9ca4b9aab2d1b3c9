"""The pages of the evaporative test."""
