"""The terms of a collection: the stems of its words, and the phrases that it uses as subjects."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count, repeat

import numpy as np

from collab.cluster import languages
from collab.cluster.arrays import Floats, Integers, Sparse, column_counts, tally
from collab.cluster.boilerplate import Boilerplate
from collab.cluster.passages import (
    ABSTRACT,
    GAP,
    LONGEST_PASSAGE,
    SUBJECT,
    TITLE,
    Passages,
    find,
    read_passages,
    runs,
    subjects_of,
    texts_of,
    words_in,
)
from collab.kb.record import Record
from collab.text import fold, one_line

LONGEST_PHRASE = 5
LONGEST_WORD = 40
_VOTES = {SUBJECT: 10, TITLE: 5, ABSTRACT: 1}


@dataclass(frozen=True, slots=True)
class Term:
    name: str
    """As people write it, with its accents."""
    stems: frozenset[int]
    """Its words other than stop words. Two terms overlap if they share one."""
    is_phrase: bool
    language: int
    as_subject: int
    """How many records give just this term as a keyword."""


@dataclass(frozen=True)
class Counts:
    """How often each record (a row) uses each term (a column)."""

    anywhere: Sparse
    in_headings: Sparse
    """In its titles and keywords."""


class Lexicon:
    """Learns its terms from some records, and then counts them in any."""

    def __init__(self, records: Sequence[Record]) -> None:
        numbers: defaultdict[str, int] = defaultdict(count(GAP + 1).__next__, {"": GAP})
        passages = read_passages(records, lambda words: map(numbers.__getitem__, words))
        words = _Words(list(numbers), passages)
        self._stem_of = dict(zip(numbers, words.stem.tolist(), strict=True))
        passages = replace(passages, words=words.stem[passages.words])
        self._boilerplate = Boilerplate(passages.words, passages, len(records))

        subjects = self._subjects(records)
        users = column_counts(tally(passages.record, passages.words, (len(records), len(words.names))))
        single = [(stem,) for stem in np.flatnonzero((users > 1) & ~words.is_stop).tolist()]
        phrases = [
            stems
            for stems, spellings in subjects.items()
            if 1 < len(stems) <= LONGEST_PHRASE
            and spellings.total() > 1
            and not words.is_stop[list(stems)].all()
        ]
        self.terms = [words.term(stems, subjects.get(stems, Counter())) for stems in single + phrases]

        self._columns = {}
        for length in range(1, LONGEST_PHRASE + 1):
            these = {column: stems for column, stems in enumerate(single + phrases) if len(stems) == length}
            hashes = runs(np.array(list(these.values()), np.int32).ravel(), length)[::length]
            order = hashes.argsort()
            self._columns[length] = hashes[order], np.array(list(these), np.int32)[order]

    def count(self, records: Sequence[Record]) -> Counts:
        passages = read_passages(records, self._stems)
        fixed = self._boilerplate.within(passages.words, passages)
        free_before = np.concatenate([[0], np.cumsum(~fixed)])
        found = []
        for length, (hashes, columns) in self._columns.items():
            starts, which = find(runs(passages.words, length), hashes)
            free = free_before[starts + length] > free_before[starts]
            found.append((starts[free], columns[which[free]]))
        starts, terms = map(np.concatenate, zip(*found, strict=True))
        rows, heading = passages.record[starts], passages.kind[starts] != ABSTRACT
        shape = len(records), len(self.terms)
        return Counts(tally(rows, terms, shape), tally(rows[heading], terms[heading], shape))

    def spell(self, column: int, records: Sequence[Record]) -> str:
        """The term in the form that these records favour, above all in their keywords and titles."""
        term = self.terms[column]
        if term.is_phrase:
            return term.name
        votes: Counter[str] = Counter()
        for record in records:
            for kind, text in texts_of(record):
                for word in words_in(text[:LONGEST_PASSAGE]):
                    if self._stem_of.get(word) in term.stems:
                        votes[word] += _VOTES[kind]
        forms: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for word, weight in votes.items():
            forms[fold(word)][word] = weight
        return _best_spelling(max(forms.values(), key=Counter.total)) if forms else term.name

    def _stems(self, words: list[str]) -> Iterable[int]:
        return map(self._stem_of.get, words, repeat(GAP))

    def _subjects(self, records: Sequence[Record]) -> dict[tuple[int, ...], Counter[str]]:
        """Each keyword's stems, with its spellings and how many records use them."""
        subjects: defaultdict[tuple[int, ...], Counter[str]] = defaultdict(Counter)
        for record in records:
            own = {tuple(self._stems(words_in(subject))): subject for subject in subjects_of(record)}
            for stems, spelling in own.items():
                if GAP not in stems:
                    subjects[stems][one_line(spelling)] += 1
        return subjects


class _Words:
    """Numbers the stem of each spelling, and describes each stem by its commonest word."""

    def __init__(self, spellings: list[str], passages: Passages) -> None:
        uses = np.bincount(passages.words, minlength=len(spellings))
        # Spellings that differ in case or accents are one word, so that they cannot stem apart.
        word_of, folded, usual = _group([fold(spelling) for spelling in spellings], uses)
        shape = int(passages.passage.max(initial=0)) + 1, len(folded)
        language, is_stop = languages.identify(
            folded, tally(passages.passage, word_of[passages.words], shape)
        )
        written = [spellings[spelling] for spelling in usual]
        is_stop |= [not (2 if word.isupper() else 3) <= len(word) <= LONGEST_WORD for word in written]

        stems = languages.stems(written, language)
        # A stop word keeps to itself: "informed" must not take "informatics" with it.
        keys = [f" {word}" if stop else stem for word, stem, stop in zip(folded, stems, is_stop, strict=True)]
        in_headings = np.bincount(word_of[passages.words[passages.kind != ABSTRACT]], minlength=len(folded))
        anywhere = np.bincount(word_of, uses) / (len(passages.words) + 1)
        stem_of, _, commonest = _group(keys, in_headings + anywhere)

        self.stem = stem_of[word_of]
        self.names = [written[word] for word in commonest]
        self.language = language[commonest]
        self.is_stop = is_stop[commonest]

    def term(self, stems: tuple[int, ...], spellings: Counter[str]) -> Term:
        content = [stem for stem in stems if not self.is_stop[stem]]
        language = Counter(self.language[list(stems)].tolist()).most_common(1)[0][0]
        name = _best_spelling(spellings) if len(stems) > 1 else self.names[stems[0]]
        return Term(name, frozenset(content), len(stems) > 1, language, spellings.total())


def _best_spelling(spellings: Counter[str]) -> str:
    """Typists drop accents and leave the caps lock on, so the rarer spelling may well be the right one."""

    def merit(spelling: str) -> float:
        return spellings[spelling] * (1 if spelling.isascii() else 4) * (0.1 if spelling.isupper() else 1)

    return max(spellings, key=merit)


def _group(keys: list[str], weights: Floats | Integers) -> tuple[Integers, list[str], list[int]]:
    """Numbers equal keys alike, in order of appearance. Also gives each number's key and heaviest member."""
    numbers: dict[str, int] = {}
    group_of = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int32)
    order = np.lexsort((-weights, group_of))
    heaviest = order[np.unique(group_of[order], return_index=True)[1]]
    return group_of, list(numbers), heaviest.tolist()
