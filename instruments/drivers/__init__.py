"""One driver per model, behind one interface per kind of instrument.

A driver never blocks and has no thread or clock. Its owner calls `poll(now_s)` many times a second; commands only
state a wish, which `poll` then carries out.
"""
