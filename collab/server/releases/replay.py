"""Reading the store as it stood at a release. For worker processes."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from collab.kb.knowledge import Knowledge
from collab.protocol.events import Event, ReviewConfigured, ReviewCreated, TranslationStarted
from collab.protocol.state import ROOT, Release
from collab.publish.accepted_changes import EVENT_TYPES, acceptances
from collab.publish.provenance import write_provenance
from collab.publish.release_index import ReleaseIndex, ReleaseInfo, write_index
from collab.server.review.catalogue import record_in, stored_bodies
from collab.store.blocking import ask_database, blocking_database
from collab.store.database import Database
from collab.store.event_log import Log


class LogPosition(NamedTuple):
    database_url: str
    review: str
    group: str
    release: Release
    """Or the one that the group is making, as far as it has come."""


def release_info_at(position: LogPosition) -> ReleaseInfo:
    types = ("review.created", "review.configured", "translation.started")
    created, *later = _events(position, types)
    assert isinstance(created, ReviewCreated)
    current: ReviewCreated | ReviewConfigured = created
    used, begun = current, created.at
    for event in later:
        if isinstance(event, ReviewConfigured):
            current = event
        elif isinstance(event, TranslationStarted) and (event.group, event.stage) == (position.group, "rdf"):
            used, begun = current, event.at
    return ReleaseInfo(
        title=used.title,
        base=used.base,
        imprint=used.imprint(),
        subgroup="" if position.group == ROOT else position.group,
        number=position.release.number,
        at=position.release.at,
        tree_agreed=begun,
    )


def write_info_at(position: LogPosition, path: Path) -> None:
    path.write_text(release_info_at(position).model_dump_json(), "utf-8")


def write_index_at(position: LogPosition, about: ReleaseInfo, path: Path) -> None:
    knowledge = knowledge_at(position)
    with stored_bodies(position.database_url, knowledge) as parts:
        write_index(parts, about, knowledge.amended, path, lambda body: record_in(body, knowledge))


def write_provenance_at(
    position: LogPosition, index_file: Path, names_people: bool, before: int, path: Path
) -> None:
    accepted = acceptances(_events(position, EVENT_TYPES), position.group)
    index = ReleaseIndex(index_file)
    with path.open("wb") as out:
        write_provenance(index.about, index.iris, position.release.files, accepted, out, names_people, before)


def knowledge_at(position: LogPosition) -> Knowledge:
    with blocking_database(position.database_url) as (runner, database):
        review = runner.run(Log(database).tree_at(position.review, position.release.seq))
    return review.groups[position.group].knowledge


def _events(position: LogPosition, types: Sequence[str]) -> list[Event]:
    async def read(database: Database) -> list[Event]:
        pages = Log(database).read(position.review, until=position.release.seq, types=types)
        return [logged.event async for page in pages for logged in page]

    return ask_database(position.database_url, read)
