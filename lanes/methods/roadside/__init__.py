"""Remote sensing, DB11/318-2022."""
