"""Evidence folders: all that a verdict depends on, read, written and judged with no database."""
