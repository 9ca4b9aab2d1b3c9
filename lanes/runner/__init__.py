"""Owns the instruments and the clock, feeds a method, and carries out its commands."""
