"""One module for each command of `emlane`, and what they share."""
