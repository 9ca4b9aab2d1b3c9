"""The pages around the tests: start-up, checks, maintenance, accounts and the manager's first page."""
