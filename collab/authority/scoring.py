"""Scoring an authority's labels against one search, the same way whichever source they came from."""

from collections.abc import Iterable

from collab.authority.entries import Entry, Kind, Label, Match, Query, same_language
from collab.authority.name_likeness import compare_names
from collab.authority.names import parse_name
from collab.authority.words import MAX_WORDS, is_slip, plain, split

LEAST = 0.2
"""Anything that scores less is left out."""
SAME_WORDS = 0.96
"""What a label scores at least when it has the search's words and no others."""

_ALTERNATIVE = 0.98
_OTHER_LANGUAGE = 0.98
_LINKING = frozenset(
    {"and", "for", "in", "of", "on", "the", "to"}
    | {"al", "con", "de", "del", "el", "en", "la", "las", "los", "para", "por", "y"}
    | {"ao", "com", "da", "das", "do", "dos", "em", "na", "no"}
    | {"au", "aux", "des", "du", "et", "le", "les"}
)
# Inside a phrase these link its words. At its end they tell vitamin A from vitamin E.
_LINKING_LETTERS = frozenset("adelos")


def key_words(text: str, kind: Kind) -> tuple[str, ...]:
    """The words under which a label is indexed and sought."""
    if kind is Kind.PERSONAL:
        return parse_name(text).words
    return _stems(split(plain(text)))


class Scorer:
    def __init__(self, query: Query) -> None:
        self.query = query
        self._plain = plain(query.text)
        self._name = parse_name(query.text) if query.kind is Kind.PERSONAL else None
        self.words = self._name.words if self._name else key_words(query.text, query.kind)
        typed = split(self._plain) if self._name else self.words
        self.last_word = typed[-1] if typed else ""
        """The one that may be unfinished."""

    def score(self, label: Label, preferred: bool) -> float:
        if self._name:
            score = compare_names(self._name, parse_name(label.text)).score
        else:
            score = self._phrase_likeness(label.text)
        if self.query.language and label.language and not same_language(label.language, self.query.language):
            score *= _OTHER_LANGUAGE
        return score if preferred else score * _ALTERNATIVE

    def match(self, entry: Entry, source: str, matched: Label, score: float) -> Match:
        label = entry.label(self.query.language, matched.language)
        return Match(entry, source, label, matched.text, round(score, 3))

    def matches(self, entries: Iterable[Entry], source: str) -> list[Match]:
        """Those of the entries that resemble the search, best first."""
        found = []
        for entry in entries:
            scored = ((self.score(label, preferred), label) for label, preferred in entry.labels())
            score, label = max(scored, key=lambda pair: pair[0])
            if score >= LEAST:
                found.append(self.match(entry, source, label, score))
        return sorted(found, key=lambda match: -match.score)

    def _phrase_likeness(self, text: str) -> float:
        folded = plain(text)
        if folded == self._plain:
            # Accents count only between labels that are otherwise the same: año and ano.
            typed = self.query.text
            return 1 if typed.isascii() or typed.casefold() == text.casefold() else 0.98
        words = split(folded)
        if words == split(self._plain):
            return 0.98
        stems = _stems(words)
        if stems == self.words:
            return SAME_WORDS
        spare = list(stems)
        credit = 0.0
        places = []
        for place, word in enumerate(self.words):
            last = place == len(self.words) - 1 and (len(word) > 1 or place == 0)
            worth, other = max(((_credit(word, other, last), other) for other in spare), default=(0, ""))
            if worth:
                credit += worth
                places.append(stems.index(other))
                spare.remove(other)
        if not credit:
            return 0
        score = SAME_WORDS * 2 * credit / (len(self.words) + len(stems))
        if len(places) < max(len(stems), len(self.words)):
            return min(score, 0.85)
        # The history of education is not education in history.
        return score if places == sorted(places) else score * 0.9


def _credit(word: str, other: str, last: bool) -> float:
    if word == other:
        return 1
    if is_slip(word, other):
        return 0.95 if len(word) > 7 else 0.88
    # The search may be unfinished.
    return 0.6 + 0.25 * len(word) / len(other) if last and other.startswith(word) else 0


def _stems(words: list[str]) -> tuple[str, ...]:
    telling = [
        word
        for place, word in enumerate(words, 1)
        if word not in _LINKING and (word not in _LINKING_LETTERS or place == len(words))
    ]
    return tuple(map(_singular, (telling or words)[:MAX_WORDS]))


def _singular(word: str) -> str:
    """A stem that the singular and plural share, in English, Spanish and Portuguese."""
    if len(word) < 4:
        return word
    if len(word) > 5 and word.endswith(("ies", "oes", "ais")):
        return word[:-3] + {"ies": "y", "oes": "ao", "ais": "al"}[word[-3:]]
    stem = word.removesuffix("s")
    return stem.removesuffix("e") if len(stem) > 3 else stem
