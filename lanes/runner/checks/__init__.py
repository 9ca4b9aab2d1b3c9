"""The one engine that runs every declared check."""
