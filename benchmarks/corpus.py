"""Any number of invented records, mixed by seed from the sentences and subjects of real ones."""

import os
import random
import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from collab.kb.record import Record, Text
from collab.metadata import Report, read_records

_SENTENCE_END = re.compile(r"(?<=[.?!])\s+")
_SYLLABLES = [consonant + vowel for consonant in "bcdfglmnprstvz" for vowel in "aeiou"]
_DONORS = 3


def data_folder() -> Path:
    if not (folder := os.environ.get("COLLAB_TEST_DATA")):
        sys.exit("COLLAB_TEST_DATA must name the folder of outside data")
    return Path(folder)


def repository(name: str) -> list[Record]:
    return list(read_records([data_folder() / "repositories" / name], Report()))


def class_of(record: Record) -> str:
    """Its last DSpace community, which in `lisbon` is the faculty, or else its first set."""
    communities = [name for name in record.sets if name.startswith("com_")]
    return communities[-1] if communities else next(iter(record.sets), "")


def generate(real: Sequence[Record], size: int, seed: int = 0) -> Iterator[Record]:
    """Each record takes after one real record, and borrows from a few others of the same class.

    Exact copies would flatter clustering and search, and so would a fixed vocabulary: the share of new
    words grows with the number of records. A smaller size gives the start of a larger one.
    """
    chance = random.Random(seed)
    classes = defaultdict(list)
    for record in real:
        classes[class_of(record)].append(record)
    for number in range(size):
        model = chance.choice(real)
        donors = chance.choices(classes[class_of(model)], k=_DONORS)
        yield _mixed(model, donors, number, chance).model_copy(
            update={
                "identifier": f"oai:invented.example:{seed}/{number}",
                "url": f"https://invented.example/{seed}/{number}",
            }
        )


def _mixed(model: Record, donors: list[Record], number: int, chance: random.Random) -> Record:
    def mix(own: Sequence[str], borrowed: list[str]) -> list[str]:
        return [chance.choice(borrowed) if borrowed and chance.random() < 0.4 else part for part in own]

    def renewed(text: str) -> str:
        words = text.split()
        share = 0.01 + 0.04 * number / (number + 50_000)
        for _ in range(int(share * len(words) + chance.random()) if words else 0):
            words[chance.randrange(len(words))] = _new_word(chance.randrange(10 * number + 100))
        return " ".join(words)

    sentences = [sentence for donor in donors for sentence in _SENTENCE_END.split(donor.description)]
    subjects = [keyword.value for donor in donors for keyword in donor.keywords]
    keywords = mix([keyword.value for keyword in model.keywords], subjects)
    abstracts = [" ".join(mix(_SENTENCE_END.split(text.value), sentences)) for text in model.abstracts]
    ending = donors[0].title.split()[-2:]
    return model.model_copy(
        update={
            "title": renewed(" ".join([model.title, *ending])),
            "keywords": tuple(Text(value=keyword) for keyword in dict.fromkeys(keywords)),
            "abstracts": tuple(Text(value=renewed(text)) for text in abstracts if text.strip()),
        }
    )


def _new_word(number: int) -> str:
    syllables = []
    number += len(_SYLLABLES) ** 2
    while number:
        number, digit = divmod(number, len(_SYLLABLES))
        syllables.append(_SYLLABLES[digit])
    return "".join(syllables)
