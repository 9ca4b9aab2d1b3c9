"""The evaporative enclosure, which is run beside the lane and keeps its own time."""
