"""The central server: many lanes, one authority."""
