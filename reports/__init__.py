"""A record as a PDF, a plot, an explanation or an export; and printing."""
