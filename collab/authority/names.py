"""Taking a personal name apart, however it was written."""

import re
from typing import NamedTuple

from collab.authority.words import MAX_WORDS, plain, split

_PARTICLES = frozenset(
    {"da", "das", "de", "del", "della", "den", "der", "di", "do", "dos", "du"}
    | {"el", "la", "las", "le", "los", "ten", "ter", "van", "von"}
)
_TITLES = frozenset(
    {"arq", "doutor", "doutora", "dr", "dra", "econ", "ing", "lcda", "lcdo", "lic", "mgs", "mgt"}
    | {"mrs", "msc", "mtra", "mtro", "phd", "prof", "profa", "profesor", "professor", "sra"}
)
_JUNIOR = frozenset({"filho", "hijo", "jr", "junior"})
_ABBREVIATIONS = str.maketrans({"ª": "", "º": ""})
_ASIDE = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_YEAR = re.compile(r"(?<![\d-])\d{4}(?!\d)")
_DATES = re.compile(r"(?:\b(?:n|b|d|m|ca|fl)\. ?)?-?\d[^\s,]*")
_ELISION = re.compile(r"\b[dD]['’´`](?=\w)|(?<=\w)['’´`](?=\w)")
# Lower case between two words, these are "and". Anywhere else they are initials.
_CONJUNCTION = re.compile(r"(?<=\w\w) (?:[eyi] (?=\w\w|,|$)|[eyi](?=,|$))|(?<=[A-ZÀ-Ý]{2}) [EY] (?=\w\w)")


class Name(NamedTuple):
    words: tuple[str, ...]
    """Folded, without particles or titles, given names first. A single letter is an initial."""
    surnames: int = 0
    """How many of the last words are surnames. Without a comma to tell, none."""
    born: str = ""
    junior: bool = False

    @property
    def given(self) -> int:
        return len(self.words) - self.surnames


def parse_name(text: str) -> Name:
    year = _YEAR.search(text)
    family, given = _halves(text)
    cased = not text.isupper()
    surnames, names = _words(family, cased), _words(given, cased)
    surnames = _without_particles(surnames) or surnames[-1:]
    words = _without_particles(names) + surnames
    junior = len(words) > 2 and not _JUNIOR.isdisjoint(words)
    if junior and not _JUNIOR.issuperset(surnames):
        words, surnames = ([word for word in part if word not in _JUNIOR] for part in (words, surnames))
    divided = len(surnames) < len(words) <= MAX_WORDS
    return Name(tuple(words[:MAX_WORDS]), len(surnames) if divided else 0, year[0] if year else "", junior)


def direct_order(text: str) -> str:
    """A heading as the name is said: `Rivera Zamora, Jorge, 1950-` gives `Jorge Rivera Zamora`."""
    if "," not in text:
        return text
    family, _, rest = _DATES.sub("", _ASIDE.sub("", text)).partition(",")
    given, _, suffix = rest.partition(",")
    return " ".join(f"{given} {family} {suffix if _is_junior(suffix) else ''}".split()) or text


def _halves(text: str) -> tuple[str, str]:
    """What stands before the comma and after it, without dates, honours or asides."""
    aside = _ASIDE.search(text)
    bare = _DATES.sub("", _ASIDE.sub("", text) if aside else text)
    family, *rest = _CONJUNCTION.sub(" ", _ELISION.sub("", bare)).split(",")
    given = next((part.strip() for part in rest if not _is_junior(part)), "")
    # Catalogues spell out initials in an aside: "Berry, D. A. (David A.)".
    if aside and "." in given and aside[1][:1] == given[0] and not _YEAR.search(aside[1]):
        given = aside[1]
    return family, " ".join([given, *filter(_is_junior, rest)])


def _is_junior(part: str) -> bool:
    return len(part) < 10 and plain(part).strip(" .") in _JUNIOR


def _words(text: str, cased: bool) -> list[str]:
    words: list[str] = []
    for written in split(text if text.isascii() else text.translate(_ABBREVIATIONS)):
        for word in split(plain(written)):
            if cased and len(word) <= 3 and written.isupper() and _is_run_of_initials(word):
                words.extend(word)
            elif word not in _TITLES:
                words.append(word)
    return words


def _is_run_of_initials(word: str) -> bool:
    """As in `Pérez JL`, but not the `PAZ` or `DE` of a surname in capitals."""
    return word not in _PARTICLES and word not in _JUNIOR and (len(word) < 3 or word[1] not in "aeiou")


def _without_particles(words: list[str]) -> list[str]:
    return [word for word in words if word not in _PARTICLES]
