"""Maps each spelling in a collection to its stem, and finds which stems are stop words or names."""

import numpy as np

from collab.cluster import word_languages
from collab.cluster.arrays import Flags, Floats, Integers, tally
from collab.cluster.generic_words import GENERIC_WORDS
from collab.cluster.passages import Passages
from collab.text import fold

_MAX_WORD_LENGTH = 40


class WordStems:
    """`stem` and `spelling_language` have an entry for each spelling; the others, for each stem."""

    def __init__(self, passages: Passages) -> None:
        spellings = passages.vocabulary.spellings
        uses = np.bincount(passages.words, minlength=len(spellings))
        # Spellings that differ in case or accents are one word, so that they cannot stem apart.
        word_of, folded, usual = _group([fold(spelling) for spelling in spellings], uses)
        written = [spellings[spelling] for spelling in usual]
        shape = int(passages.passage.max(initial=0)) + 1, len(folded)
        by_passage = tally(passages.passage, word_of[passages.words], shape)
        language, is_stop, self.passages_by_language = word_languages.identify(folded, by_passage)
        is_stop |= [_says_nothing(word, plain) for word, plain in zip(written, folded, strict=True)]

        stems = word_languages.stem_words(written, language)
        # Stop words are not stemmed, or "informed" would make a stop word of "informatics".
        keys = [f" {word}" if stop else stem for word, stem, stop in zip(folded, stems, is_stop, strict=True)]
        stem_of, _, commonest = _group(keys, np.bincount(word_of, uses))

        self.stem: Integers = stem_of[word_of]
        self.spelling_language: Integers = language[word_of]
        self.spelling = [written[word] for word in commonest]
        self.language: Integers = language[commonest]
        self.is_stop: Flags = is_stop[commonest]
        self.is_name: Flags = self._names(spellings, passages)
        """Whether a stem names a place, a person or an institution, as its capital in abstracts shows."""

    def _names(self, spellings: list[str], passages: Passages) -> Flags:
        uses = np.bincount(passages.words[passages.is_prose], minlength=len(spellings))
        capital = np.bincount(self.stem, uses * [spelling.istitle() for spelling in spellings])
        small = np.bincount(self.stem, uses * [spelling.islower() for spelling in spellings])
        # German gives every noun a capital.
        names: Flags = (capital > 5 * (small + 0.5)) & (
            self.language != word_languages.STEMMED_LANGUAGES.index("de")
        )
        return names


def _says_nothing(word: str, folded: str) -> bool:
    shortest = 2 if word.isupper() or not folded.isascii() else 3
    return folded in GENERIC_WORDS or not shortest <= len(word) <= _MAX_WORD_LENGTH


def _group(keys: list[str], weights: Floats | Integers) -> tuple[Integers, list[str], list[int]]:
    """Numbers equal keys alike, in order of appearance. Also gives each number's key and heaviest member."""
    numbers: dict[str, int] = {}
    group_of = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int32)
    order = np.lexsort((-weights, group_of))
    heaviest = order[np.unique(group_of[order], return_index=True)[1]]
    return group_of, list(numbers), heaviest.tolist()
