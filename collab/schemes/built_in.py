"""The scheme that comes with Collab, and the name that stands for its file."""

from os import PathLike
from pathlib import Path

FORD = "ford"
"""The OECD's fields of research and development."""


def scheme_path(source: str | PathLike[str]) -> Path:
    """The file that a source stands for. A `Path` called `ford` is the built-in one unless it exists."""
    is_ford = source == FORD or (Path(source) == Path(FORD) and not Path(source).exists())
    return Path(__file__).with_name("ford.ttl") if is_ford else Path(source)
