class EvidenceError(ValueError):
    """Evidence that cannot be read. The message names the file and the place, in the reader's language."""


class BadValueError(ValueError):
    """One value that cannot be read. Whoever catches it knows where the value stood."""
