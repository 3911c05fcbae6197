"""The failures of reading that a caller treats differently from the rest."""

from collab.errors import InputError


class CutShortError(InputError):
    """The document stops before its end. Fetching it again may give all of it."""


class NotRecordsError(InputError):
    """The file or reply is something other than what was asked for. The reason says what."""


class HtmlPageError(NotRecordsError):
    """A web page came in place of XML."""
