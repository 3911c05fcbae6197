"""Tells the review's own subjects from authors' keywords, when a repository serves them back.

`oai_dc` gives every kind of subject as `dc:subject`, and a write-back may have been made anywhere, so they
are known by their text. A path of several levels is the review's wherever it appears. A single term is the
review's only on a record that some release, or the tree as it stands, has in that subject.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from collab.kb.changes.amend import amended
from collab.kb.knowledge import Knowledge
from collab.kb.ontology import Cluster
from collab.kb.record import Record
from collab.kb.record_index import StoredRecord
from collab.metadata import Report
from collab.metadata.dspace.items import SUBJECT_FIELD
from collab.metadata.formats.dublin_core import add_value
from collab.metadata.record_builder import RecordBuilder
from collab.server.releases.replay import LogPosition, knowledge_at
from collab.translate.dspace_paths import DELIMITER, SubjectValues


def without_own_subjects(
    fetched: Sequence[Record],
    held: Mapping[str, tuple[StoredRecord, Record]],
    knowledge: Knowledge,
    releases: Sequence[LogPosition],
) -> tuple[list[Record], dict[str, str]]:
    """The records without the review's subjects, and the cluster that each new record's path names, if any.

    A new record has such a path when its submitter chose it from the review's vocabulary. A keyword that the
    review's copy already has stays, even if it is also a subject.
    """
    before = {r.identifier: held[r.identifier][1] for r in fetched if r.identifier in held}
    gained = {}
    for record in fetched:
        old = before.get(record.identifier)
        known = _subjects(old) | _subjects(amended(old, knowledge)) if old else set()
        if texts := _subjects(record) - known:
            gained[record.identifier] = texts
    own, chosen = defaultdict[str, set[str]](set), dict[str, str]()
    as_read = cache(_as_read)
    for tree, values in _trees(knowledge, releases) if gained else ():
        paths = {DELIMITER.join(path): id for id, path in values.paths.items() if len(path) > 1}
        for identifier, texts in gained.items():
            if named := sorted(texts & paths.keys(), key=len):
                own[identifier].update(named)
                if (id := paths[named[-1]]) in knowledge.clusters or id in knowledge.retired:
                    chosen.setdefault(identifier, knowledge.heir(id))
            if identifier in held and (origin := held[identifier][0].origin).lot in tree.lots:
                for value in values.of(tree.cluster_of(identifier, origin)):
                    own[identifier] |= texts & as_read(value)
    records = [_without(record, own[record.identifier], before.get(record.identifier)) for record in fetched]
    return records, {identifier: id for identifier, id in chosen.items() if id in knowledge.clusters}


def _trees(current: Knowledge, releases: Sequence[LogPosition]) -> Iterator[tuple[Knowledge, SubjectValues]]:
    """The tree as it stands and at each release, the latest first, in each language of its labels."""
    for position in (None, *reversed(releases)):
        tree = knowledge_at(position) if position else current
        clusters = [part for part in tree.parts() if isinstance(part, Cluster)]
        for language in ("", *sorted({tag for cluster in clusters for tag in cluster.labels})):
            yield tree, SubjectValues(clusters, language)


def _as_read(value: str) -> set[str]:
    """What reading makes of a value. It is cleaned, and split at any semicolon."""
    builder = RecordBuilder(Report(), "", "any")
    for key in ("dc.subject", SUBJECT_FIELD):
        add_value(builder, key, value)
    return _subjects(Record.model_validate(builder.finish()))


def _subjects(record: Record) -> set[str]:
    return {*(keyword.value for keyword in record.keywords), *record.classifications}


def _without(record: Record, own: set[str], old: Record | None) -> Record:
    keywords = tuple(keyword for keyword in record.keywords if keyword.value not in own)
    # A subject that is also a keyword is read once, and may take that keyword's place and language.
    if old and {keyword.value for keyword in keywords} == {keyword.value for keyword in old.keywords}:
        keywords = old.keywords
    codes = tuple(code for code in record.classifications if code not in own)
    return record.but(keywords=keywords, classifications=codes)
