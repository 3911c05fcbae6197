"""Working out what new records would do to a review, and spooling their lot. For a worker process."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from collab.errors import InputError
from collab.kb.changes import Graft, Harvest
from collab.kb.changes.amend import amended
from collab.kb.knowledge import Edge, Knowledge, Node, Origin
from collab.kb.ontology import Cluster
from collab.kb.outline import Outline
from collab.kb.record import Record
from collab.kb.record_index import StoredRecord
from collab.metadata.dspace.items import CORRECTABLE, values_of
from collab.server.classifier.choices import StoredChoices, still_true
from collab.server.classifier.review_worker import ClassifierSource
from collab.server.classifier.saved import SavedClassifier
from collab.server.intake.build import Inputs
from collab.server.intake.own_subjects import without_own_subjects
from collab.server.intake.spool import spool_rows
from collab.server.intake.vanished import vanished
from collab.server.releases.replay import LogPosition
from collab.server.review.catalogue import Catalogue
from collab.server.workers import ReportProgress
from collab.store.blocking import ask_database
from collab.store.database import Database
from collab.store.record_rows import NewRecord
from collab.store.records import Records
from collab.text import one_line

_TITLES_SHOWN = 5
_TITLE_LENGTH = 100


def prepare_harvest(
    inputs: Inputs,
    database_url: str,
    knowledge: Knowledge,
    lot: str,
    folder: Path,
    releases: Sequence[LogPosition],
    classifier: ClassifierSource,
    *,
    progress: ReportProgress,
) -> tuple[Harvest | None, dict[str, Any]]:
    """Compare the inputs with the review. Return the change, or None if nothing differs, and a summary.

    A record that the review already has stays in its cluster. What the review's `releases` have put into the
    repository is not news. The summary's `note` names some of the records, for the voters.
    """
    fetched = list(inputs.records(progress))
    held = ask_database(database_url, _held, knowledge) if fetched or inputs.report.deleted else {}
    gone = [*inputs.report.deleted, *vanished(inputs, fetched, held, database_url, knowledge.lots)]
    fetched, chosen = without_own_subjects(fetched, held, knowledge, releases)
    new = [record for record in fetched if record.identifier not in held]
    updated = [
        record
        for record in fetched
        if record.identifier in held and _differs(record, held[record.identifier][1], knowledge)
    ]
    removed = {id: held[id][0].origin for id in gone if id in held}
    if not (new or updated or removed):
        return None, inputs.summary()

    progress({"step": "clustering"})
    fallback = knowledge.top or max(
        knowledge.children(None), key=lambda root: knowledge.clusters[root].records
    )
    placed = zip(new, _places(new, updated, held, knowledge, classifier, progress), strict=True)
    homes = [chosen.get(record.identifier) or home or fallback for record, home in placed]

    origins = {record.identifier: Origin(lot=lot, home=home) for record, home in zip(new, homes, strict=True)}
    origins |= {record.identifier: held[record.identifier][0].origin for record in updated}
    arrived = ((record, origins[record.identifier]) for record in (*new, *updated))
    spool_rows((NewRecord.of(record, origin.lot, origin.home) for record, origin in arrived), folder)
    change = Harvest(
        lot=lot, after=knowledge.lots, added=Counter(homes), updated=len(updated), removed=removed
    )
    lines = (
        *_titles("+", new),
        *_titles("±", updated),
        *_titles("\N{MINUS SIGN}", [held[id][1] for id in removed]),
    )
    return change, inputs.summary() | {"note": "\n".join(lines)}


def _places(
    new: list[Record],
    updated: list[Record],
    held: dict[str, tuple[StoredRecord, Record]],
    knowledge: Knowledge,
    source: ClassifierSource,
    progress: ReportProgress,
) -> list[str | None]:
    """Where the review's classifier puts each new record. It keeps what it has read of all that came."""
    if not (new or (updated and source.path.exists())):
        return []
    records = {id: record for id, (_, record) in held.items()} | {r.identifier: r for r in (*updated, *new)}
    placed: dict[str, str | None] = dict.fromkeys(records)
    placed |= {id: knowledge.cluster_of(id, entry.origin) for id, (entry, _) in held.items()}
    classifier = SavedClassifier(source.path, progress).taught(
        list(knowledge.parts()),
        placed,
        still_true(ask_database(source.database_url, StoredChoices(source.review).read), placed, knowledge),
        lambda identifiers: (amended(records[id], knowledge) for id in sorted(identifiers)),
        progress,
        changed=[record.identifier for record in (*updated, *new)],
    )
    return classifier.place(record.identifier for record in new)


def _differs(fetched: Record, held: Record, knowledge: Knowledge) -> bool:
    """Whether the repository has changed a record, other than by taking the review's corrections.

    A new datestamp is no change: a repository that rebuilds its index changes them all.
    """
    agreed = amended(held, knowledge)
    taken = {
        name: getattr(held, name)
        for name in CORRECTABLE.intersection(knowledge.amended.get(held.identifier, ()))
        if _texts(fetched, name) == _texts(agreed, name)
    }
    return fetched.but(datestamp=held.datestamp, **taken) != held


def _texts(record: Record, name: str) -> set[str]:
    return {text for text, _, _ in values_of(record, name)}


def _titles(sign: str, records: list[Record]) -> Iterator[str]:
    """A line for each of the first few records. It starts with a sign, which needs no translation."""
    for record in records[:_TITLES_SHOWN]:
        title = one_line(record.title or record.identifier)[: 2 * _TITLE_LENGTH]
        first, *rest = textwrap.wrap(title, _TITLE_LENGTH) or [""]
        yield f"{sign} {first}{'…' if rest else ''}"
    if len(records) > _TITLES_SHOWN:
        yield f"{sign} … ({len(records) - _TITLES_SHOWN})"


def prepare_graft(
    inputs: Inputs,
    database_url: str,
    knowledge: Knowledge,
    lot: str,
    folder: Path,
    *,
    progress: ReportProgress,
) -> tuple[Graft, dict[str, Any]]:
    """Return the change that grafts the inputs' tree, and a summary.

    Records that the review already has are left out.
    """
    held = ask_database(database_url, _held, knowledge)
    name = ", ".join(inputs.names)
    given = inputs.graft(progress)
    parts = [part for part in given if not (isinstance(part, Record) and part.identifier in held)]
    ids = (part.id for part in parts if isinstance(part, Cluster))
    new_ids = {id: f"{lot}-c{number}" for number, id in enumerate(ids, 1)}

    outline = Outline(parts)
    spool_rows((NewRecord.of(record, lot, new_ids[home]) for home, record in outline.records()), folder)
    grafted = outline.knowledge(lot)
    if not grafted.seats and len(parts) < len(given):
        raise InputError(name, "the review already has every one of these records")

    # A top cluster comes along one level down, unless it is only the nameless, empty top of its tree.
    top = grafted.top
    dropped = top if top and not (grafted.clusters[top].label or grafted.clusters[top].records) else None
    first_position = knowledge.next_position
    nodes: dict[str, Node] = {
        new_ids[id]: node.but(
            label=node.label or (Path(name).stem if id == top else ""),
            parent=new_ids[node.parent] if node.parent and node.parent != dropped else None,
            level=node.level + (top != dropped),
            position=first_position + node.position,
        )
        for id, node in grafted.clusters.items()
        if id != dropped
    }
    summary = inputs.summary() | {"already_held": len(given) - len(parts)}
    ends = ((edge.source, edge.target, edge.kind) for edge in grafted.edges.values())
    edges = [Edge.between(new_ids[source], new_ids[target], kind) for source, target, kind in ends]
    return Graft(lot=lot, after=knowledge.lots, clusters=nodes, edges={e.key: e for e in edges}), summary


async def _held(database: Database, knowledge: Knowledge) -> dict[str, tuple[StoredRecord, Record]]:
    """The review's records by identifier, as the repository gave them: without amendments."""
    records = Records(database)
    entries = await Catalogue(records).entries(knowledge)
    pairs = zip(entries, await records.read(entries), strict=True)
    return {entry.identifier: (entry, record) for entry, record in pairs}
