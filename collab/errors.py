"""The errors that are a user's to fix. They are shown as one message, never as a traceback."""


class UserError(Exception):
    """Something that the user gave or asked for cannot be used. The message says why."""


class InputError(UserError):
    """A file or address cannot be read: names it, the place in it and the cause."""

    def __init__(self, source: str, cause: str, line: int | None = None) -> None:
        super().__init__(source, cause, line)
        self.source, self.cause, self.line = source, cause, line

    def __str__(self) -> str:
        place = self.source if self.line is None else f"{self.source}, line {self.line}"
        return f"{place}: {self.cause}"
