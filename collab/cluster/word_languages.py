"""Which language each word belongs to, and so its stem and whether it is a stop word.

Language tags are often missing or wrong, so they are not read. A passage takes the language whose
stop words it uses most, and a word takes the language of most passages that use it.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
import Stemmer
import stopwordsiso

from collab.cluster.arrays import Flags, Integers, Sparse, membership, presence
from collab.text import fold

UNKNOWN = 0
STEMMED_LANGUAGES = ["", *"en es pt fr de it ca nl sv da no fi pl cs hu ro tr id eu ru el ar".split()]  # noqa: SIM905

_MIN_STOP_WORDS = 3
"""How many different stop words it takes to identify a passage's language."""
_SHARE_IN_USE = 0.05
"""If more than this share of the passages is in a language, its stop words apply to all of them."""


@cache
def _stop_words(language: str) -> frozenset[str]:
    return frozenset(map(fold, stopwordsiso.stopwords(language))) if language else frozenset()


def identify(folded: Sequence[str], uses: Sparse) -> tuple[Integers, Flags, Integers]:
    """Each word's language and whether it is a stop word, given how often each passage uses it.

    Also how many passages are plainly in each language.
    """
    lists = [_stop_words(language) for language in STEMMED_LANGUAGES]
    listed = np.zeros((len(folded), len(lists)), np.bool_)
    row_of = {word: row for row, word in enumerate(folded)}
    for column, stop_words in enumerate(lists):
        listed[[row_of[word] for word in stop_words if word in row_of], column] = True
    uses = presence(uses)
    on_a_list = np.flatnonzero(listed.any(axis=1))
    votes = uses[:, on_a_list] @ listed[on_a_list].astype(np.float32)
    # Neighbouring languages share stop words. A tie goes to the one that the collection uses more.
    overall = votes.sum(axis=0)
    of_passage = (votes + overall / (overall.max() + 1)).argmax(axis=1)
    identified = votes.max(axis=1) >= _MIN_STOP_WORDS
    of_passage[~identified] = UNKNOWN

    uses_by_language = (membership(of_passage, len(lists)) @ uses).toarray().T
    uses_by_language[:, UNKNOWN] = 0
    passages = np.bincount(of_passage[identified], minlength=len(lists))
    main = passages.argmax() if identified.any() else overall.argmax()
    language = np.where(uses_by_language.any(axis=1), uses_by_language.argmax(axis=1), main)

    in_use = passages > _SHARE_IN_USE * passages.sum()
    in_use[main] = True
    return language, listed[np.arange(len(folded)), language] | listed[:, in_use].any(axis=1), passages


def stem_words(words: Sequence[str], languages: Integers) -> list[str]:
    """The stem of each word, without case or accents."""
    stemmers = {
        number: Stemmer.Stemmer(STEMMED_LANGUAGES[number], 0)
        for number in set(languages.tolist()) - {UNKNOWN}
    }
    return [
        fold(stemmers[language].stemWord(word.lower()) if language != UNKNOWN else word)
        for word, language in zip(words, languages.tolist(), strict=True)
    ]
