"""A roadside remote-sensing site (DB11/318). The ledger holds the facts, and every verdict follows from them alone."""
