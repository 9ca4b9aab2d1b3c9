"""Flags for a person to review. None changes a verdict. A lane and the central server run the same rules."""
