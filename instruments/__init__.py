"""Instruments on serial ports, and simulators of them. Nothing here knows Django or a standard."""
