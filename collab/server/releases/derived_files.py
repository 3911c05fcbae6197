"""What is made of a release: its downloads, its linked data, its SPARQL graph and its OAI-PMH headers."""

from collections.abc import Awaitable, Callable
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from collab.i18n import LANGUAGES
from collab.protocol.events import ReleasePublished
from collab.publish import downloads, public_pages, sparql
from collab.publish.linked_data import LinkedData, write_tree_statements
from collab.publish.oai_headers import write_headers
from collab.publish.record_search import RecordSearch, write_words
from collab.publish.sparql_graph import write_graph
from collab.publish.workbook import layout
from collab.server.releases.editions import Edition
from collab.server.releases.replay import write_provenance_at
from collab.translate.ontology_files import OutputFormat
from collab.translate.rdf_serialisers import Syntax

GRAPH = "graph"

_RDF_XML, _TURTLE, _XML, _CSV = "application/rdf+xml", "text/turtle", "application/xml", "text/csv"


class Download(NamedTuple):
    media_type: str
    make: Callable[[Edition, str], Awaitable[Path]]
    """Takes the edition and a language, which may be empty, and returns the file's path."""


def _stored(name: str) -> Callable[[Edition, str], Awaitable[Path]]:
    return lambda edition, _: edition.site.store.blobs.path(edition.release.files[name])


def _tree(to: OutputFormat, syntax: Syntax) -> Callable[[Edition, str], Awaitable[Path]]:
    async def make(edition: Edition, language: str) -> Path:
        # The SKOS has every language.
        language = "" if to == "skos" else language
        given = await edition.index_file(), to, syntax, language
        return await edition.cached_file(f"{to} {syntax} {language}", downloads.write_tree, *given)

    return make


def _of_theses(name: str) -> Callable[[Edition, str], Awaitable[Path]]:
    async def make(edition: Edition, language: str) -> Path:
        return (
            await edition.cached_file("theses", downloads.write_thesis_files, await edition.index_file())
            / name
        )

    return make


async def _batch(edition: Edition, language: str) -> Path:
    return await edition.cached_file(
        f"batch of terms {language}", downloads.write_batch, await edition.index_file(), language
    )


async def _batch_parts(edition: Edition, language: str) -> Path:
    batch = await _batch(edition, language)
    return await edition.cached_file(f"batch in parts {language}", downloads.write_batch_parts, batch)


async def _workbook(edition: Edition, language: str) -> Path:
    language = language if language in LANGUAGES else "en"
    given = await edition.index_file(), edition.live.id, language
    return await edition.cached_file(f"workbook {language}", downloads.write_release_workbook, *given)


async def _provenance(edition: Edition, language: str) -> Path:
    names_people, before = edition.names_people, edition.before().release.number
    given = edition.log_position, await edition.index_file(), names_people, before
    return await edition.cached_file(f"provenance {names_people} {before}", write_provenance_at, *given)


async def _changes(edition: Edition, language: str) -> Path:
    before, language = edition.before(), language if language in LANGUAGES else "en"
    # The public never saw the first draft, and a record may have been amended to take something out of it.
    quote_old = edition.for_members or before.release.number > 0
    report = public_pages.ChangeReport(edition.live.id, edition.group, language, quote_old)
    given = await before.index_file(), await edition.index_file(), report
    return await edition.cached_file(
        f"changes {before.release.number} {report}", public_pages.write_changes, *given
    )


_DOWNLOADS = {
    "changes.html": Download("text/html", _changes),
    "workbook.xlsx": Download(layout.MEDIA_TYPE, _workbook),
    "skos.rdf": Download(_RDF_XML, _tree("skos", "xml")),
    "skos.ttl": Download(_TURTLE, _tree("skos", "turtle")),
    "dspace-vocabulary.xml": Download(_XML, _tree("dspace-vocabulary", "xml")),
    "dspace-batch.csv": Download(_CSV, _batch),
    "dspace-batch.zip": Download("application/zip", _batch_parts),
    "eprints-subjects.txt": Download("text/plain", _tree("eprints-subjects", "xml")),
    "theses.owl": Download(_RDF_XML, _of_theses("theses.owl")),
    "conflicts.csv": Download(_CSV, _of_theses("conflicts.csv")),
    "provenance.ttl": Download(_TURTLE, _provenance),
    "final.xml": Download(_XML, _stored("final.xml")),
    "ontology.rdf": Download(_RDF_XML, _stored("ontology.rdf")),
    "ontology.owl": Download(_RDF_XML, _stored("ontology.owl")),
}


def downloads_of(edition: Edition) -> dict[str, Download]:
    """An edition's downloads by name. Only members get the first draft, since nobody agreed to it."""
    draft = {"initial.xml": Download(_XML, _stored("initial.xml"))} if edition.for_members else {}
    return _DOWNLOADS | draft


async def graph_of(edition: Edition) -> Path:
    return await edition.cached_file(GRAPH, write_graph, await edition.index_file())


async def linked_data_of(edition: Edition) -> LinkedData:
    statements = await edition.cached_file("statements", write_tree_statements, await edition.index_file())
    return LinkedData(await edition.index(), statements)


async def record_search_of(edition: Edition) -> RecordSearch:
    words = await edition.cached_file("words", write_words, await edition.index_file())
    return RecordSearch(await edition.index(), words)


async def answer_of(edition: Edition, select: str) -> Path:
    """The saved result of one of Collab's own SPARQL queries."""
    return await edition.cached_file(f"answer {select}", sparql.save_answer, await graph_of(edition), select)


async def headers_of(edition: Edition) -> tuple[Path, datetime]:
    """The file of OAI-PMH headers for an audience's latest release, and when it first had a release."""
    served = await _served(edition)
    indexes = [(since, await edition.numbered(number).index_file()) for since, number in served]
    name = f"headers {[(since.timestamp(), number) for since, number in served]}"
    return await edition.cached_file(name, write_headers, indexes), served[0][0]


async def _served(edition: Edition) -> list[tuple[datetime, int]]:
    """(since when, number) for each release that has been this audience's latest, up to this one."""
    if edition.for_members:
        releases = edition.live.state.groups[edition.group].releases[: edition.release.number]
        return [(release.at, release.number) for release in releases]
    served: list[tuple[datetime, int]] = []
    public: set[int] = set()
    async for page in edition.site.store.log.read(edition.live.id, types=["release.published"]):
        for event, _ in page:
            assert isinstance(event, ReleasePublished)
            public = public | {event.number} if event.public else public - {event.number}
            if public and (not served or served[-1][1] != max(public)):
                served.append((event.at, max(public)))
    # The log may have gone on since the request was let in.
    while served[-1][1] != edition.release.number:
        served.pop()
    return served
