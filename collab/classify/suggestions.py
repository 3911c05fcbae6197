"""The sheet of `collab classify`: three subjects for each record."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from collab.classify.examples_sheet import read_examples
from collab.classify.mistakes import PLACES
from collab.cluster.arrays import NOWHERE
from collab.cluster.classifier.classifier import Classifier, Suggestion
from collab.cluster.classifier.model import find_model
from collab.cluster.packed import PackedRecords
from collab.cluster.placement import Examples
from collab.cluster.progress import Progress, between, silent
from collab.errors import InputError, UserError
from collab.kb.ontology import Cluster, Ontology, Part
from collab.kb.record import Record

COLUMNS = ("identifier", "title", "rank", "notation", "label", "iri", "confidence")


@dataclass(frozen=True)
class Suggestions:
    titles: dict[str, str]
    """By identifier, in the order of the sources."""
    places: list[list[Suggestion]]
    subjects: dict[str, Cluster]
    examples: int
    strangers: int
    """The rows of the sheet of examples whose records are not among the sources."""

    def rows(self) -> Iterator[list[str]]:
        """With the header. Where nothing is suggested, the subject is blank and the confidence zero."""
        yield list(COLUMNS)
        for (identifier, title), places in zip(self.titles.items(), self.places, strict=True):
            cells = [self._cells(place) for place in places] + [["", "", "", "0.000"]] * (
                PLACES - len(places)
            )
            yield from ([identifier, title, str(rank), *each] for rank, each in enumerate(cells, 1))

    def _cells(self, place: Suggestion) -> list[str]:
        subject = self.subjects[place.cluster]
        return [subject.notation, subject.label, subject.iri, f"{place.confidence:.3f}"]


def suggest_subjects(
    records: Iterable[Record],
    scheme: list[Part],
    *,
    release: Ontology = (),
    sheet: Path | None = None,
    level: int | None = None,
    progress: Progress = silent,
) -> Suggestions:
    """The examples are the records of the `release` that the scheme came from, and those in a `sheet`.

    An example keeps its subject, with a confidence of 1.
    """
    subjects = {part.id: part for part in scheme if isinstance(part, Cluster)}
    deepest = max(subject.level for subject in subjects.values())
    if level is not None and not 1 <= level <= deepest:
        raise UserError(f"the scheme has no subjects at level {level}; its deepest is {deepest}")
    given = read_examples(sheet, scheme) if sheet else {}

    progress("Reading records", 0)
    packed, examples = PackedRecords(records), Examples(release)
    titles = {record.identifier: record.title for record in packed}
    strangers = given.keys() - titles.keys() - examples.placed.keys()
    if sheet and len(strangers) == len(given):
        reason = f"none of its identifiers is among the sources, whose first is {next(iter(titles), '')}"
        raise InputError(str(sheet), reason if given else "no row has a subject")
    placed = examples.placed | {id: cluster for id, cluster in given.items() if id not in strangers}

    classifier = Classifier(examples.beside(packed), find_model(progress), between(progress, 0, 0.85))
    classifier.learn(scheme, placed, placed, level=level, progress=between(progress, 0.85, 0.95))
    places = classifier.suggest(titles, PLACES)
    for identifier, own in zip(titles, places, strict=True):
        if (home := classifier.homes[classifier.corpus.row_of[identifier]]) != NOWHERE:
            kept = classifier.subjects.clusters[home].id
            others = [Suggestion(each.cluster, 0) for each in own if each.cluster != kept]
            own[:] = [Suggestion(kept, 1), *others][:PLACES]
    return Suggestions(titles, places, subjects, len(placed), len(strangers))
