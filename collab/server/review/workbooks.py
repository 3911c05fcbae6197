"""Writing a group's workbook and reading one back, in a worker process."""

from pathlib import Path

from collab.kb.changes import Single
from collab.kb.knowledge import Knowledge
from collab.kb.ontology import Cluster
from collab.publish.workbook.changes import Uploader, WorkbookReport, changes_in
from collab.publish.workbook.reader import read_workbook
from collab.publish.workbook.writer import write_workbook
from collab.server.review.catalogue import Catalogue, stored_ontology
from collab.store.blocking import ask_database
from collab.store.records import Records


def export_workbook(database_url: str, knowledge: Knowledge, review: str, language: str, path: Path) -> None:
    clusters = [part for part in knowledge.parts() if isinstance(part, Cluster)]
    with stored_ontology(database_url, knowledge) as parts:
        write_workbook(clusters, parts, review, language, path)


def import_workbook(
    database_url: str, uploader: Uploader, path: Path, name: str
) -> tuple[list[Single], WorkbookReport]:
    rows = read_workbook(path, name)
    held = ask_database(database_url, lambda database: Catalogue(Records(database)).entries(uploader.drafted))
    return changes_in(rows, uploader, {entry.identifier: entry.origin for entry in held})
