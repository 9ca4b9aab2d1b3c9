"""The loaded test of motorcycles and mopeds, BM and BP (DB11/182)."""
