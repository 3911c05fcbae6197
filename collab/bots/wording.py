"""Putting evidence into words, in a bot's language. The words themselves are in `sentences.toml`."""

import tomllib
from collections.abc import Iterable, Sequence
from importlib.resources import files
from string import Formatter
from typing import Literal, TypeAlias, get_args

from collab.errors import UserError
from collab.kb.knowledge import Knowledge

Language: TypeAlias = Literal["en", "es", "pt"]
LANGUAGES: tuple[Language, ...] = get_args(Language)

SENTENCES: dict[str, list[str]] = {
    f"{section}.{name}": versions
    for section, entries in tomllib.loads(
        files(__package__).joinpath("sentences.toml").read_text("utf-8")
    ).items()
    for name, versions in entries.items()
}
"""Each in the order of `LANGUAGES`."""

_DECIMAL_COMMA = str.maketrans(",.", ".,")


def known_language(code: str) -> Language:
    if code not in LANGUAGES:
        raise UserError(f"the language must be one of {', '.join(LANGUAGES)}, and not {code!r}")
    return code


class Wording(Formatter):
    """Call it with a sentence's key and the values of its placeholders."""

    def __init__(self, language: str) -> None:
        self.language = known_language(language)

    def __call__(self, key: str, /, **values: object) -> str:
        return self.vformat(SENTENCES[key][LANGUAGES.index(self.language)], (), values)

    def format_field(self, value: object, format_spec: str) -> str:
        if "|" in format_spec:
            return format_spec.split("|")[value != 1]
        if not isinstance(value, int | float):
            return format(value, format_spec)
        number = format(value, format_spec or ",")
        return number if self.language == "en" else number.translate(_DECIMAL_COMMA)

    def quoted(self, text: str, longest: int = 100) -> str:
        return self("common.quoted", text=text if len(text) <= longest else f"{text[: longest - 1]}…")

    def named(self, tree: Knowledge, cluster: str) -> str:
        return self.quoted(tree.clusters[cluster].label or self("common.unnamed", id=cluster))

    def joined(self, phrases: Sequence[str]) -> str:
        *others, last = phrases
        return self("common.and", others=", ".join(others), last=last) if others else last

    def listed(self, sentences: Iterable[str], most: int = 5) -> str:
        """A line for each of the first few."""
        lines = list(sentences)
        return "\n".join(lines[:most] + ([self("common.more", n=len(lines) - most)] if lines[most:] else []))
