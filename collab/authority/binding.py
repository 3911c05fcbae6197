"""Putting a search into a source's query as values, never as syntax."""

import re
from collections.abc import Callable, Mapping
from itertools import permutations
from urllib.parse import quote

from collab.authority.entries import Query
from collab.authority.scoring import key_words
from collab.authority.words import plain, split
from collab.errors import UserError

PARAMETERS = ("param1", "param2", "param3", "param4")
"""The search as typed, its language, its telling words, and a pattern for labels that resemble it."""

_NAME = r"(?<![\w:?$])[:?$]?(?P<parameter>param\d+)\b"
# Strings, comments and IRIs are matched too, so that a parameter's name inside one is passed over.
_SQL = re.compile(rf"""(?P<string>'[^']*')|"[^"]*"|--[^\n]*|/\*.*?\*/|{_NAME}""", re.DOTALL)
_SPARQL_STRING = "|".join(rf"{mark}(?:\\.|[^\\])*?{mark}" for mark in ('"""', "'''", '"', "'"))
_SPARQL = re.compile(rf"""(?P<string>{_SPARQL_STRING})|<[^<>"\s]*>|#[^\n]*|{_NAME}""", re.DOTALL)
_URL = re.compile(r"\{(param[1-4])\}|\b(param[1-4])\b(?!=)")
_ACCENTED = {
    letter: "".join(chr(code) for code in range(0xC0, 0x180) if plain(chr(code)) == letter)
    for letter in "acegilnorsuyz"
}
_PATTERN_WORDS = 4
_PATTERN_LETTERS = 5


def parameters(query: Query) -> list[dict[str, str]]:
    """The values to try in turn: a pattern that asks for two of the words, then one that asks for any."""
    keys = key_words(query.text, query.kind)
    stems = [word[:_PATTERN_LETTERS] for word in keys if len(word) > 1] or list(keys)
    # Operators such as AND and NOT are words only in lower case.
    words = [word.lower() for word in split(query.text) if plain(word).startswith(tuple(stems))]
    beginnings = [_any_accents(stem) for stem in dict.fromkeys(stems)][:_PATTERN_WORDS]
    two = "|".join(f"{one}.*{other}" for one, other in permutations(beginnings, 2))
    values = (query.text, query.language, " ".join(words or split(query.text.lower())))
    patterns = filter(None, (two, "|".join(beginnings)))
    return [dict(zip(PARAMETERS, (*values, pattern), strict=True)) for pattern in patterns]


def check_parameters(query: str, *, sparql: bool) -> None:
    for found in (_SPARQL if sparql else _SQL).finditer(query):
        if inside := re.search(r"\bparam\d\b", found["string"] or ""):
            raise UserError(f"{inside[0]} is bound as a value, so write it outside the quotes")
        if found["parameter"] and found["parameter"] not in PARAMETERS:
            raise UserError(f"there is no {found['parameter']}; the parameters are param1 to param4")


def bind_sql(query: str, values: Mapping[str, str], placeholder: str) -> tuple[str, list[str]]:
    """The statement and its arguments. `placeholder` is the driver's, with `{}` for the number."""
    arguments: list[str] = []

    def numbered(name: str) -> str:
        arguments.append(values[name])
        return placeholder.format(len(arguments))

    return _replace(_SQL, query, numbered), arguments


def bind_sparql(query: str, values: Mapping[str, str]) -> str:
    """The protocol has no parameters, so each value is written as one literal."""
    return _replace(_SPARQL, query, lambda name: _literal(values[name]))


def bind_url(template: str, values: Mapping[str, str]) -> str:
    return _URL.sub(lambda found: quote(values[found[1] or found[2]], safe=""), template)


def _replace(syntax: re.Pattern[str], query: str, value: Callable[[str], str]) -> str:
    return syntax.sub(lambda found: value(found["parameter"]) if found["parameter"] else found[0], query)


def _literal(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    # An endpoint may expand \u0022 before it parses, even after an escaped backslash.
    return '"' + re.sub(r"(?<=\\)[uU]", lambda found: f"\\U{ord(found[0]):08X}", escaped) + '"'


def _any_accents(word: str) -> str:
    """In the syntax that PostgreSQL, SPARQL and Python share, and whatever the database's locale."""
    return "".join(
        f"[{letter}{letter.upper()}{_ACCENTED.get(letter, '')}]" if letter.isalpha() else letter
        for letter in word
    )
