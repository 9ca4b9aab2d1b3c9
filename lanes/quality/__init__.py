"""The equipment's fitness: its checks, bottles and upkeep, and the lock-outs that follow from them."""
