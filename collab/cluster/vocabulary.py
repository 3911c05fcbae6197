"""Finds and numbers the words of many texts at once, without making a string of each."""

import re
import sys
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from collab.cluster.arrays import Flags, Hashes, Integers
from collab.cluster.hashes import MULTIPLIER, HashTable, distinct

GAP = 0
"""The number that ends each passage, and stands for any word that is not known."""
TEXTS_AT_ONCE = 400
"""The arrays for so many fit in the processor's cache."""

words_in: Callable[[str], list[str]] = re.compile(r"[^\W\d_][^\W_]*").findall
"""A word is a letter, and the letters and digits that follow it."""


class Words:
    """What `words_in` finds in each of some texts."""

    def __init__(self, texts: Sequence[str]) -> None:
        self._text = " ".join(["", *texts, ""])
        characters = np.frombuffer(self._text.encode("utf-32-le", "surrogatepass"), "<u4")
        self._starts, self._ends = _bounds(characters)
        self.hashes = _hashes(characters, self._starts, self._ends)
        text_ends = np.cumsum([0, *(len(text) + 1 for text in texts)])
        self.counts: Integers = np.diff(np.searchsorted(self._starts, text_ends))
        """How many words each text has."""

    def spellings(self, places: Integers) -> list[str]:
        bounds = zip(self._starts[places].tolist(), self._ends[places].tolist(), strict=True)
        return [self._text[start:end] for start, end in bounds]


class Vocabulary:
    """Numbers the spellings of some words, in order of appearance, after the `GAP`."""

    def __init__(self, lots: Sequence[Words]) -> None:
        known = distinct(np.concatenate([np.zeros(0, np.uint64), *(distinct(lot.hashes) for lot in lots)]))
        self._table, self._numbers = HashTable(known), np.full(len(known), GAP, np.int32)
        self.spellings = [""]
        for lot in lots:
            _, which = self._table.find(lot.hashes)
            new = np.flatnonzero(self._numbers[which] == GAP)
            firsts = np.sort(new[np.unique(which[new], return_index=True)[1]])
            self._numbers[which[firsts]] = len(self.spellings) + np.arange(len(firsts))
            self.spellings += lot.spellings(firsts)

    def numbers(self, words: Words) -> Integers:
        numbers = np.full(len(words.hashes), GAP, np.int32)
        hits, which = self._table.find(words.hashes)
        numbers[hits] = self._numbers[which]
        return numbers


def _bounds(characters: Integers) -> tuple[Integers, Integers]:
    """Where each word starts and ends. The first and last characters must be spaces."""
    is_alphanumeric, is_digit = _classes()
    starts, ends = _stretches(is_alphanumeric.take(characters))
    # The digits that lead a stretch are no part of the word, if there is one.
    led = np.flatnonzero(is_digit[characters[starts]])
    _, digits_ends = _stretches(is_digit.take(characters))
    starts[led] = digits_ends[np.searchsorted(digits_ends, starts[led])]
    return starts[starts < ends], ends[starts < ends]


def _stretches(flags: Flags) -> tuple[Integers, Integers]:
    edges = np.flatnonzero(flags[1:] != flags[:-1]) + 1
    return edges[::2], edges[1::2]


def _hashes(characters: Integers, starts: Integers, ends: Integers) -> Hashes:
    """A word is a polynomial of its characters: a stretch of the whole text's, divided back to its start."""
    powers, inverses = _powers(len(characters).bit_length())
    sums = characters * powers[: len(characters)]
    sums.cumsum(out=sums)
    hashes: Hashes = (sums[ends - 1] - sums[starts - 1]) * inverses[starts - 1]
    return hashes


@cache
def _classes() -> tuple[Flags, Flags]:
    every_character = np.arange(sys.maxunicode + 1, dtype=np.uint32).view("U1")
    return np.strings.isalnum(every_character), np.strings.isdecimal(every_character)


@cache
def _powers(bits: int) -> tuple[Hashes, Hashes]:
    """The first `2**bits` powers of the multiplier and of its inverse, modulo 2**64."""
    inverse = pow(MULTIPLIER, -1, 2**64)
    return np.full(2**bits, MULTIPLIER, np.uint64).cumprod(), np.full(2**bits, inverse, np.uint64).cumprod()
