"""Vehicles as they are checked in, and the queue for the lane."""
