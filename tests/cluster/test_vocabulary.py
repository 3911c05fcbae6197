import sys

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from collab.cluster.hashes import HashTable
from collab.cluster.vocabulary import GAP, Vocabulary, Words, words_in
from tests.tools import examples

texts = st.lists(st.text("aAñ水𝐀²19٣_-. \n\0\u0301", max_size=12) | st.text(max_size=6), max_size=6)


def spellings(texts):
    words = Words(texts)
    return words.spellings(np.arange(len(words.hashes)))


@settings(max_examples=examples(100))
@given(texts)
def test_the_words_of_many_texts_are_those_of_each(texts):
    assert spellings(texts) == [word for text in texts for word in words_in(text)]
    assert Words(texts).counts.tolist() == [len(words_in(text)) for text in texts]


def test_every_character_starts_or_continues_a_word_as_the_pattern_says():
    characters = [chr(code) for code in [*range(0x3000), *range(0x3000, sys.maxunicode, 97)]]
    text = " ".join(f"{character}a{character}" for character in characters)
    assert spellings([text]) == words_in(text)


@settings(max_examples=examples(60))
@given(texts, texts, texts)
def test_a_vocabulary_numbers_words_in_order_of_appearance_and_knows_no_others(first, second, later):
    vocabulary = Vocabulary([Words(first), Words(second)])
    assert vocabulary.spellings == ["", *dict.fromkeys(spellings(first + second))]
    number_of = {spelling: number for number, spelling in enumerate(vocabulary.spellings)}
    expected = [number_of.get(word, GAP) for word in spellings(later + first)]
    assert vocabulary.numbers(Words(later + first)).tolist() == expected


hashes = st.sampled_from([0, 1, 2, 2**63, 2**64 - 2, 2**64 - 1]) | st.integers(0, 2**64 - 1)


@settings(max_examples=examples(60))
@given(st.lists(hashes, unique=True).map(sorted), st.lists(hashes))
def test_a_table_finds_just_the_hashes_that_it_has(known, wanted):
    hits, which = HashTable(np.array(known, np.uint64)).find(np.array(wanted, np.uint64))
    expected = [(place, known.index(each)) for place, each in enumerate(wanted) if each in known]
    assert list(zip(hits.tolist(), which.tolist(), strict=True)) == expected
