"""Putting evidence into words."""

from collections.abc import Iterable

from collab.kb.knowledge import Knowledge


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def quoted(text: str, longest: int = 100) -> str:
    return f"“{text}”" if len(text) <= longest else f"“{text[: longest - 1]}…”"


def named(tree: Knowledge, cluster: str) -> str:
    label = tree.clusters[cluster].label
    return quoted(label) if label else f"the unlabelled cluster {cluster}"


def listed(sentences: Iterable[str], most: int = 5) -> str:
    """A line for each of the first few."""
    lines = list(sentences)
    return "\n".join(lines[:most] + ([f"And {len(lines) - most:,} more."] if len(lines) > most else []))
