"""The terms of a collection: the stems of its words, and the phrases that it uses as subjects."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from collab.cluster.arrays import NOWHERE, Integers, Sparse, column_counts, presence, tally
from collab.cluster.boilerplate import Boilerplate
from collab.cluster.hashes import HashTable, extend
from collab.cluster.passages import ABSTRACT, SUBJECT, TITLE, Passages, read_passages, subjects_of
from collab.cluster.vocabulary import GAP, TEXTS_AT_ONCE, Words, words_in
from collab.cluster.word_stems import WordStems
from collab.kb.record import Record
from collab.parallel import batches
from collab.text import fold, one_line

Stems: TypeAlias = tuple[int, ...]
Spellings: TypeAlias = dict[Stems, Counter[str]]

_MAX_PHRASE_WORDS = 6
_MAX_NAME_LENGTH = 80
_HEADING_BONUS = 2
_VOTES = {SUBJECT: 10, TITLE: 5, ABSTRACT: 1}
_CLAUSE_END = re.compile(r"[^\w\s'’-]|\s-|\b\d+\b")


class LexiconTerm(NamedTuple):
    spelling: str
    """The usual one, as a keyword if it is one."""
    is_phrase: bool
    stems: frozenset[int]
    """Its words other than stop words. Two terms overlap if they share one."""
    language: int
    has_name: bool
    as_subject: int
    """How many records give just this term as a keyword."""


class Counts(NamedTuple):
    """A row for each record, and a column for each term."""

    uses: Sparse
    """How often it uses the term. Once in a title or keyword counts as three times."""
    headings: Sparse
    """A one for each term in its titles or keywords."""


class Sample:
    """What terms are learnt from, taken from the records in one pass."""

    def __init__(self, records: Iterable[Record]) -> None:
        self.subjects: list[tuple[str, ...]] = []
        self.bare_titles: list[str] = []
        """Those of the records that have no keywords."""
        self.passages = read_passages(map(self._noted, records))
        self.counts: Counts
        """Filled in by the `Lexicon`, which has to count its terms here in order to choose them."""

    def _noted(self, record: Record) -> Record:
        self.subjects.append(tuple(subjects_of(record)))
        if not record.keywords:
            self.bare_titles.append(record.title)
        return record


class Lexicon:
    """Learns its terms from a sample of records, and can then count them in any records."""

    def __init__(self, sample: Sample) -> None:
        self._vocabulary, self._words = sample.passages.vocabulary, WordStems(sample.passages)
        self._is_stop: list[bool] = self._words.is_stop.tolist()
        self.passages_by_language = self._words.passages_by_language
        passages = self._stemmed(sample.passages)
        self._boilerplate = Boilerplate(passages)

        subjects = self._subjects(sample.subjects)
        phrases = self._title_phrases(sample.bare_titles) | subjects
        candidates: list[Stems] = [(stem,) for stem in np.flatnonzero(~self._words.is_stop).tolist()]
        candidates += [each for each in phrases if len(each) > 1 and GAP not in each and self._content(each)]
        counts = self._count(passages, _Finder(candidates))
        columns = np.flatnonzero(column_counts(counts.uses) > 1)
        sample.counts = Counts(counts.uses[:, columns], counts.headings[:, columns])
        shared = [candidates[column] for column in columns.tolist()]
        self._finder = _Finder(shared)
        self.terms = list(self._described(shared, phrases, subjects))

    def count(self, records: Iterable[Record]) -> Counts:
        return self._count(self._stemmed(read_passages(records, self._vocabulary)), self._finder)

    def stems_in(self, text: str) -> frozenset[int]:
        return self._content(self._words.stem[self._spellings_in(text)].tolist())

    def languages_in(self, text: str) -> set[int]:
        """Those of its known words, stop words aside."""
        spellings = self._spellings_in(text)
        is_stop = self._words.is_stop[self._words.stem[spellings]]
        return set(self._words.spelling_language[spellings[~is_stop]].tolist())

    def spell(self, term: LexiconTerm, users: Iterable[Record], language: int) -> str:
        """The spelling of a term of one word that these records prefer.

        Keywords and the given language count for most.
        """
        (stem,), passages = term.stems, read_passages(users, self._vocabulary)
        uses = self._words.stem[passages.words] == stem
        votes: Counter[str] = Counter()
        for spelling, kind in zip(passages.words[uses].tolist(), passages.kind[uses].tolist(), strict=True):
            native = self._words.spelling_language[spelling] == language
            votes[self._vocabulary.spellings[spelling]] += _VOTES[kind] * (5 if native else 1)
        forms: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for word, weight in votes.items():
            forms[fold(word)][word] = weight
        return _best_spelling(max(forms.values(), key=Counter.total))

    def _described(
        self, terms: list[Stems], phrases: Spellings, subjects: Spellings
    ) -> Iterator[LexiconTerm]:
        language_of, names = self._words.language.tolist(), set(np.flatnonzero(self._words.is_name).tolist())
        for stems in terms:
            content, languages = self._content(stems), [language_of[stem] for stem in stems]
            yield LexiconTerm(
                spelling=_best_spelling(phrases[stems])
                if stems in phrases
                else self._words.spelling[stems[0]],
                is_phrase=len(stems) > 1,
                stems=content,
                language=max(languages, key=languages.count),
                has_name=not names.isdisjoint(content),
                as_subject=subjects[stems].total() if stems in subjects else 0,
            )

    def _count(self, passages: Passages, finder: "_Finder") -> Counts:
        fixed = self._boilerplate.within(passages)
        free_before = np.pad(np.cumsum(~fixed, dtype=np.int32), (1, 0))
        # What is left of a note on the degree is the discipline, which is as good as a keyword.
        is_note = np.isin(passages.passage, passages.passage[fixed & ~passages.is_prose], kind="table")
        is_heading = (passages.kind != ABSTRACT) | is_note
        found = []
        for length, starts, columns in finder.find(passages.words):
            free = free_before[starts + length] > free_before[starts]
            found.append((starts[free], columns[free]))
        starts, terms = map(np.concatenate, zip(*found, strict=True))
        rows, heading = passages.record[starts], is_heading[starts]
        shape = passages.record_count, finder.terms
        in_headings = tally(rows[heading], terms[heading], shape)
        return Counts(tally(rows, terms, shape) + _HEADING_BONUS * in_headings, presence(in_headings))

    def _stemmed(self, passages: Passages) -> Passages:
        return replace(passages, words=self._words.stem[passages.words])

    def _spellings_in(self, text: str) -> Integers:
        return self._vocabulary.numbers(Words([text, text.lower()]))

    def _stems_of(self, texts: Iterable[str]) -> dict[str, Stems]:
        found: dict[str, Stems] = {}
        for lot in batches(dict.fromkeys(texts), TEXTS_AT_ONCE):
            words = Words(lot)
            stems = iter(self._words.stem[self._vocabulary.numbers(words)].tolist())
            found |= {
                text: tuple(islice(stems, count)) for text, count in zip(lot, words.counts, strict=True)
            }
        return found

    def _content(self, stems: Iterable[int]) -> frozenset[int]:
        return frozenset([stem for stem in stems if not self._is_stop[stem]])

    def _subjects(self, by_record: Sequence[tuple[str, ...]]) -> Spellings:
        """Each keyword, with how many records spell it each way."""
        stems_of = self._stems_of(chain.from_iterable(by_record))
        subjects: Spellings = defaultdict(Counter)
        for own in by_record:
            for stems, spelling in {stems_of[subject]: subject for subject in own}.items():
                if len(stems) <= _MAX_PHRASE_WORDS and len(spelling) <= _MAX_NAME_LENGTH:
                    subjects[stems][one_line(spelling)] += 1
        return subjects

    def _title_phrases(self, titles: Sequence[str]) -> Spellings:
        """Pairs of words that titles seldom use apart.

        They stand in for keywords in records that have none.
        """
        clauses = [clause for title in titles for clause in _CLAUSE_END.split(title[:500])]
        stems_of = self._stems_of(clauses)
        pairs: Spellings = defaultdict(Counter)
        uses: Counter[int] = Counter()
        for clause in clauses:
            words, stems = words_in(clause), stems_of[clause]
            content = [place for place, stem in enumerate(stems) if not self._is_stop[stem]]
            uses.update(stems[place] for place in content)
            for first, last in pairwise(content):
                if last - first <= 2:
                    pairs[stems[first : last + 1]][" ".join(words[first : last + 1])] += 1
        return {
            stems: spellings
            for stems, spellings in pairs.items()
            if spellings.total() >= max(3, (uses[stems[0]] + uses[stems[-1]]) / 8)
        }


class _Finder:
    """Finds terms word by word, going on only where the words so far are the beginning of one."""

    def __init__(self, terms: list[Stems]) -> None:
        self.terms = len(terms)
        self._by_length: list[tuple[HashTable, Integers]] = []
        """The beginnings of each length, with the columns of those that are whole terms."""
        columns, hashes = np.arange(len(terms)), np.zeros(len(terms), np.uint64)
        lengths = np.array([len(stems) for stems in terms], np.intp)
        for length in range(1, _MAX_PHRASE_WORDS + 1):
            extend(hashes, np.array([terms[each][length - 1] for each in columns.tolist()], np.int32))
            beginnings, which = np.unique(hashes, return_inverse=True)
            is_whole, whole = lengths[columns] == length, np.full(len(beginnings), NOWHERE, np.int32)
            whole[which[is_whole]] = columns[is_whole]
            self._by_length.append((HashTable(beginnings), whole))
            columns, hashes = columns[~is_whole], hashes[~is_whole]

    def find(self, words: Integers) -> Iterator[tuple[int, Integers, Integers]]:
        """For each length of term, where they start and their columns. The last word must be a `GAP`."""
        starts, hashes = np.arange(len(words), dtype=np.int32), np.zeros(len(words), np.uint64)
        for length, (beginnings, whole) in enumerate(self._by_length, 1):
            extend(hashes, words[length - 1 :][starts])
            hits, which = beginnings.find(hashes)
            starts, hashes, columns = starts[hits], hashes[hits], whole[which]
            yield length, starts[columns != NOWHERE], columns[columns != NOWHERE]


def _best_spelling(spellings: Counter[str]) -> str:
    """Typists drop accents and leave the caps lock on, so the rarer spelling may well be the right one."""

    def merit(spelling: str) -> float:
        return spellings[spelling] * (1 if spelling.isascii() else 4) * (0.1 if spelling.isupper() else 1)

    return max(spellings, key=merit)
