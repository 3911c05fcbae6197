"""Reading the store as it stood at a release. For worker processes."""

import asyncio
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from collab.kb.knowledge import Knowledge
from collab.protocol.events import Event, ReviewConfigured, ReviewCreated, TranslationStarted
from collab.protocol.state import Release
from collab.publish.acceptances import EVENT_TYPES, acceptances
from collab.publish.index import About, write_index
from collab.publish.provenance import write_provenance
from collab.server.review.catalogue import stored_ontology
from collab.store.database import Database
from collab.store.log import Log


class Moment(NamedTuple):
    database_url: str
    review: str
    group: str
    release: Release


def index_moment(moment: Moment, path: Path) -> None:
    knowledge = asyncio.run(_knowledge(moment))
    with stored_ontology(moment.database_url, knowledge) as parts:
        write_index(parts, _about(moment), knowledge.amended, path)


def _about(moment: Moment) -> About:
    """The title and base are those that its RDF was made with, whatever the review has had since."""
    types = ("review.created", "review.configured", "translation.started")
    created, *later = asyncio.run(_events(moment, types))
    assert isinstance(created, ReviewCreated)
    current: ReviewCreated | ReviewConfigured = created
    used = current
    for event in later:
        if isinstance(event, ReviewConfigured):
            current = event
        elif isinstance(event, TranslationStarted) and (event.group, event.stage) == (moment.group, "rdf"):
            used = current
    return About(title=used.title, base=used.base, number=moment.release.number, at=moment.release.at)


async def _knowledge(moment: Moment) -> Knowledge:
    database = Database(moment.database_url)
    try:
        return (await Log(database).tree_at(moment.review, moment.release.seq)).groups[moment.group].knowledge
    finally:
        await database.close()


async def _events(moment: Moment, types: Sequence[str]) -> list[Event]:
    database = Database(moment.database_url)
    try:
        pages = Log(database).read(moment.review, until=moment.release.seq, types=types)
        return [logged.event async for page in pages for logged in page]
    finally:
        await database.close()


def trace_moment(moment: Moment, names_people: bool, before: int, path: Path) -> None:
    accepted = acceptances(asyncio.run(_events(moment, EVENT_TYPES)), moment.group)
    with path.open("wb") as out:
        write_provenance(
            _about(moment), moment.group, moment.release.files, accepted, out, names_people, before
        )
