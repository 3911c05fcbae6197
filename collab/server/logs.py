"""The server's log, on standard error: a JSON object a line, or text for a terminal.

Nothing is logged with its headers, query or body. What looks like a secret is struck out all the same,
since other libraries' errors quote what they were given.
"""

import json
import logging
import re
import sys
from datetime import UTC, datetime

_SECRETS = re.compile(
    r"""
      (?<=://) [^/\s]+ (?=@)         # the user and password in an address
    | (?<=password=) [^&\s"']+
    | (?<=Bearer\ ) [\w.~+/=-]+
    | \b [0-9a-f]{48} \b             # a session, a token or a link
    | \$argon2 [\w$=,+/]+
    """,
    re.VERBOSE,
)


class Lines(logging.Formatter):
    """A record's `fields`, given as `extra`, become keys of its object."""

    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": _without_secrets(record.getMessage()),
        }
        if record.exc_info:
            line["traceback"] = _without_secrets(self.formatException(record.exc_info))
        if self._as_json:
            return json.dumps(line | getattr(record, "fields", {}))
        return " ".join(line.values())


def start(level: str, format: str | None) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(Lines(as_json=format == "json" if format else not sys.stderr.isatty()))
    # Below warnings, other libraries log whole addresses.
    logging.basicConfig(level=logging.ERROR if level == "error" else logging.WARNING, handlers=[handler])
    logging.getLogger("collab").setLevel(level.upper())
    logging.captureWarnings(True)


def _without_secrets(text: str) -> str:
    return _SECRETS.sub("***", text)
