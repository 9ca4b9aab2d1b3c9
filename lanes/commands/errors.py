class CommandError(Exception):
    """Shown to the user as one line, with no traceback."""

    def __init__(self, message: str, status: int = 2) -> None:
        super().__init__(message)
        self.status = status
