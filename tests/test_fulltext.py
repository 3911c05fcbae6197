from hypothesis import example, given, settings
from hypothesis import strategies as st

from collab.fulltext import distinct_words, words
from tests.tools import examples


def test_words_are_folded_and_said_once():
    assert distinct_words("Educación, 2ª ed. — d’Ávila_ED") == "educacion 2a ed d avila"


@settings(max_examples=examples(200))
@given(st.text() | st.text("aZ_ .ßİΣé\u0301\u00a0\x1c’½ﬁ東"))
@example("a" * 250 + " " + "é" * 250)
def test_the_indexed_words_are_those_that_a_search_looks_for(text):
    indexed = distinct_words(text)
    assert set(indexed.split(" ") if indexed else ()) == set(words(text))
