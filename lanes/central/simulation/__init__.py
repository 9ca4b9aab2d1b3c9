"""Whole lanes without their instruments, for the demo, the benchmark and the tests. They seal what a real one does."""
