"""The OECD's fields of research, as names for the top clusters that no term of their own covers."""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np
from pyoxigraph import Literal, RdfFormat, parse

from collab.cluster.arrays import NOWHERE, Integers
from collab.cluster.classifier.classifier import Classifier
from collab.cluster.classifier.subjects import Subjects
from collab.cluster.packed import PackedRecords
from collab.cluster.vectors import draw, tickets_of
from collab.kb.ontology import Cluster
from collab.kb.record import Record, Text

_MAX_CLASSIFIED = 2_000
_MAX_ABSTRACT_LENGTH = 800
_SKOS = "http://www.w3.org/2004/02/skos/core#"
_SOCIAL_AND_HUMAN = {
    "en": "Social sciences and humanities",
    "es": "Ciencias sociales y humanidades",
    "pt": "Ciências sociais e humanidades",
}
"""Areas 5 and 6 share so many words that they often make one cluster."""
LANGUAGES = frozenset(_SOCIAL_AND_HUMAN)


class Field(NamedTuple):
    name: str
    share: float
    """Of the cluster's records, those that are in the field."""
    held: float
    """Of the field's records, those that are in the cluster."""


class PlacedSample(NamedTuple):
    rows: Integers
    fields: Integers
    """Each one's number among the OECD's subjects, or `NOWHERE`."""


def place_sample(records: PackedRecords) -> PlacedSample:
    """By words alone, so that a draft is the same with or without the model."""
    rows = np.sort(draw(tickets_of(records.identifiers), _MAX_CLASSIFIED))
    classifier = Classifier([_shortened(record) for record in records.take(rows)])
    classifier.learn(_ford(), level=2)
    ranking = classifier.rank(np.arange(len(rows)))
    return PlacedSample(rows, np.where(ranking.fits, ranking.subjects[:, 0], NOWHERE))


class Fields:
    """Tells a cluster's field from those of its records that are in the sample."""

    def __init__(self, sample: PlacedSample, language: str) -> None:
        self._rows, self._language, self._subjects = sample.rows, language, Subjects(_ford(), 2)
        self._paths = self._subjects.path_table[sample.fields]

    def field(self, rows: Integers) -> Field | None:
        """The commonest field among these rows. "Other natural sciences" and the like name nothing."""
        number = self._commonest(rows, depth=1)
        if number == NOWHERE or self._subjects.clusters[number].labels["en"].startswith("Other"):
            return None
        return self._measured(self._name(number), rows, [number])

    def area(self, rows: Integers) -> Field | None:
        if (number := self._commonest(rows, depth=0)) == NOWHERE:
            return None
        single = self._measured(self._name(number), rows, [number])
        pair = [self._subjects.number_of[id] for id in ("area-5", "area-6")]
        both = self._measured(_SOCIAL_AND_HUMAN[self._language], rows, pair)
        return both if number in pair and single.share < 0.8 * both.share else single

    def _commonest(self, rows: Integers, depth: int) -> int:
        found = self._paths[np.isin(self._rows, rows), depth]
        return int(np.bincount(found[found != NOWHERE]).argmax()) if (found != NOWHERE).any() else NOWHERE

    def _measured(self, name: str, rows: Integers, numbers: list[int]) -> Field:
        inside, in_field = np.isin(self._rows, rows), np.isin(self._paths, numbers).any(axis=1)
        shared = np.count_nonzero(inside & in_field)
        return Field(name, shared / inside.sum(), shared / max(in_field.sum(), 1))

    def _name(self, number: int) -> str:
        """Its first name that is not a list."""
        subject = self._subjects.clusters[number]
        names = subject.labels[self._language], *subject.alt_labels.get(self._language, ())
        return next(name for name in names if "," not in name)


def _shortened(record: Record) -> Record:
    abstracts = (Text(value=text.value[:_MAX_ABSTRACT_LENGTH]) for text in record.abstracts[:3])
    return record.but(abstracts=tuple(abstracts), table_of_contents="")


@cache
def _ford() -> list[Cluster]:
    """Only its names and notations. The reader of schemes is in a layer above."""
    said: dict[str, dict[str, dict[str, tuple[str, ...]]]] = {}
    for quad in parse(files("collab").joinpath("schemes", "ford.ttl").read_bytes(), RdfFormat.TURTLE):
        if isinstance(text := quad.object, Literal) and quad.predicate.value.startswith(_SKOS):
            texts = said.setdefault(str(quad.subject), {}).setdefault(quad.predicate.value[len(_SKOS) :], {})
            texts[text.language or ""] = (*texts.get(text.language or "", ()), text.value)
    clusters = []
    for each in said.values():
        (notation,) = each["notation"][""]
        area, _, field = notation.partition(".")
        cluster = Cluster(
            id=f"field-{area}-{field}" if field else f"area-{area}",
            parent=f"area-{area}" if field else None,
            level=2 if field else 1,
            label="",
            labels={language: name for language, (name,) in each["prefLabel"].items()},
            alt_labels=each.get("altLabel", {}),
            hidden_labels=each.get("hiddenLabel", {}),
        )
        clusters.append(cluster)
    return clusters
