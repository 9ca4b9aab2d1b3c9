"""The inspection lane: methods, runner, ledger and the Django site."""

__version__ = "0.1.0"
