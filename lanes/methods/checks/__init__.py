"""The equipment's own checks: what each does, as data, and how each is judged."""
