"""Speed and memory, measured on real processes. `scripts/bench` runs them."""
