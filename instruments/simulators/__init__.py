"""A car and a rig with real physics, behind pseudo-terminals that speak the instruments' own bytes."""
