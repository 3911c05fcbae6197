"""What the XML's grammar has no room for and must not lose, in processing instructions.

    <?collab language="es"?>
    <?collab own-names="no"?>

Each is written only when a reader could not tell without it, so other trees give the thesis's plain XML.
"""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import IO

from collab.kb.labels import mostly_build_on_parents
from collab.kb.ontology import Cluster

_INSTRUCTION = re.compile(r"<!--.*?-->|<\?collab\s([^?<>]*)\?>", re.DOTALL)
_MARK = re.compile(r"""([a-z-]+)\s*=\s*["']\s*([\w-]*)\s*["']""")
_REACH = 4096
"""A mark is looked for within this many characters of the start or the end of a file."""


def mark(name: str, value: str) -> str:
    return f'<?collab {name}="{value}"?>\n'


class Marks:
    """Finds the marks in a file's text as it passes, since the parser drops processing instructions."""

    def __init__(self) -> None:
        self._start = self._end = ""

    def watch(self, pieces: Iterable[str]) -> Iterator[str]:
        for piece in pieces:
            self._start += piece[: _REACH - len(self._start)]
            self._end = (self._end + piece[-_REACH:])[-_REACH:]
            yield piece

    def look_at_ends(self, stream: IO[bytes]) -> None:
        """Instead of `watch`, for a file that is known to be UTF-8, at four bytes at most to a character."""
        stream.seek(0)
        self._start = stream.read(4 * _REACH).decode("utf-8-sig", "ignore")[:_REACH]
        stream.seek(max(stream.seek(0, os.SEEK_END) - 4 * _REACH, 0))
        self._end = stream.read().decode("utf-8-sig", "ignore")[-_REACH:]

    def found(self) -> dict[str, str]:
        instructions = _INSTRUCTION.findall(self._start) + _INSTRUCTION.findall(self._end)
        return dict(_MARK.findall(" ".join(instructions)))


def seem_own_names(clusters: Sequence[Cluster]) -> bool:
    """What holds of a tree with no mark. No label builds on the top's, so its children are not counted."""
    labels = {cluster.id: cluster.label for cluster in clusters if cluster.level}
    pairs = ((cluster.label, labels.get(cluster.parent or "", "")) for cluster in clusters)
    return not mostly_build_on_parents(pairs)
