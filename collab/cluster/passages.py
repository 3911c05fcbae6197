"""The text of many records as one array of numbered words, so that no later step loops over words."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from collab.cluster.arrays import Flags, Integers
from collab.cluster.codes import without_code
from collab.cluster.generic_words import without_frame
from collab.cluster.vocabulary import GAP, TEXTS_AT_ONCE, Vocabulary, Words
from collab.kb.record import Record
from collab.parallel import batches
from collab.text import clean

TITLE, SUBJECT, ABSTRACT = range(3)

_MAX_TEXT_LENGTH = 10_000
"""Characters. Some repositories put a work's full text where its abstract belongs."""

_MIN_PROSE_WORDS = 40

_SUBDIVISION = re.compile(r"\s[-–—/]\s|--|,\s(?:and|y|e)\s|[;:,|>()\[\]\n]|\.\s|\.$")
_ADDRESS = re.compile(r"https?://\S+")
_TEX_COMMAND = re.compile(r"\\[A-Za-z]+")
_TEX_ACCENT = re.compile(r"""\{?\\([`'^~"])\{?([A-Za-z])\}*""")
_ACCENTS = {"`": "\u0300", "'": "\u0301", "^": "\u0302", "~": "\u0303", '"': "\u0308"}


@dataclass(frozen=True)
class Passages:
    """Titles, subjects and abstracts, end to end. Each array has an entry for every word."""

    words: Integers
    passage: Integers
    record: Integers
    kind: Integers
    record_count: int
    vocabulary: Vocabulary

    @cached_property
    def is_prose(self) -> Flags:
        """Whether a word is in a real abstract, and not in a short note on the degree or the journal."""
        long_enough = np.bincount(self.passage) >= _MIN_PROSE_WORDS
        prose: Flags = (self.kind == ABSTRACT) & long_enough[self.passage]
        return prose


def subjects_of(record: Record) -> Iterator[str]:
    """A record's keywords and discipline, with a heading such as `Physics -- Optics` split into its parts."""
    for heading in (*(keyword.value for keyword in record.keywords), record.degree_discipline):
        yield from subjects_in(heading)


@lru_cache(2**15)
def subjects_in(heading: str) -> tuple[str, ...]:
    parts = (part.strip(" \t\"'“”«»*-") for part in _SUBDIVISION.split(_readable(without_code(heading))))
    return tuple(without_frame(part) for part in parts if part)


def passage_texts(record: Record) -> Iterator[tuple[int, str]]:
    """Yield (kind, text) for each title, subject and paragraph of abstract. Sets are left out on purpose."""
    for title in (record.title, record.subtitle, *(other.value for other in record.other_titles)):
        yield TITLE, _readable(title)
    for subject in subjects_of(record):
        yield SUBJECT, subject
    for abstract in (*(abstract.value for abstract in record.abstracts), record.table_of_contents):
        for paragraph in _readable(abstract).split("\n\n"):
            yield ABSTRACT, paragraph


def _readable(text: str) -> str:
    """Without web addresses or TeX, whose commands would pass for words."""
    text = text[:_MAX_TEXT_LENGTH]
    if "\\" in text:
        text = clean(
            _TEX_COMMAND.sub(" ", _TEX_ACCENT.sub(lambda match: match[2] + _ACCENTS[match[1]], text))
        )
    return _ADDRESS.sub("", text) if "://" in text else text


def read_passages(records: Iterable[Record], vocabulary: Vocabulary | None = None) -> Passages:
    """Without a `vocabulary`, the records get one of their own."""
    texts, kinds, per_record = [], [], []
    for record in records:
        own = [passage for passage in passage_texts(record) if passage[1]]
        kinds += [kind for kind, _ in own]
        texts += [text for _, text in own]
        per_record.append(len(own))
    lots = [Words(lot) for lot in batches(texts or [""], TEXTS_AT_ONCE)]
    vocabulary = vocabulary or Vocabulary(lots)
    counts = np.concatenate([lot.counts for lot in lots])
    worded = np.flatnonzero(counts)
    numbers = np.concatenate([vocabulary.numbers(lot) for lot in lots])
    lengths = counts[worded] + 1
    return Passages(
        words=np.insert(numbers, counts[worded].cumsum(), GAP),
        passage=np.arange(len(worded), dtype=np.int32).repeat(lengths),
        record=np.arange(len(per_record), dtype=np.int32).repeat(per_record)[worded].repeat(lengths),
        kind=np.array(kinds, np.int8)[worded].repeat(lengths),
        record_count=len(per_record),
        vocabulary=vocabulary,
    )
