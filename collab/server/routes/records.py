"""A review's records, in pages. Each answer is as one group has them: the caller's own by default."""

from functools import partial
from typing import Annotated

from pydantic import Field, StringConstraints
from starlette.responses import Response

from collab import translate
from collab.kb.knowledge import Knowledge
from collab.kb.ontology import Cluster
from collab.kb.record import Record
from collab.kb.record_index import StoredRecord
from collab.kb.value import Value
from collab.limits import MAX_PAGE
from collab.server.http import access
from collab.server.http.access import Insider
from collab.server.http.problem import Problem
from collab.server.http.routing import Routes
from collab.server.review import slow_work

routes = Routes()

SearchText = Annotated[str, StringConstraints(max_length=500)]
_SEARCHES = {"q", "title", "author", "keyword", "type"}


class InGroup(Value):
    group: str | None = None


class InTree(InGroup):
    draft: bool = False
    """As the caller's own draft would leave it."""

    async def knowledge(self, caller: Insider) -> Knowledge:
        group = caller.group(self.group)
        if not self.draft:
            return group.knowledge
        if group is not caller.group():
            raise Problem(400, "invalid", "draft: a draft is on one's own group", field="draft")
        return await caller.live.drafted(caller.user.name)


class Page(InTree):
    offset: Annotated[int, Field(ge=0)] = 0
    limit: Annotated[int, Field(ge=0, le=MAX_PAGE)] = 50


class RecordQuery(Page):
    cluster: str | None = None
    """Only the records that this cluster holds itself."""
    beneath: bool = False
    """With those of the clusters beneath it."""
    q: SearchText = ""
    """Words that must each begin a word somewhere in the record, whatever the case and accents."""
    title: SearchText = ""
    author: SearchText = ""
    keyword: SearchText = ""
    type: SearchText = ""


class OneRecord(InTree):
    identifier: str


class SomeRecords(InGroup):
    identifiers: Annotated[list[str], Field(max_length=MAX_PAGE)]


class PlacedRecord(Record):
    """Its JSON leaves out the fields that are empty, but for these."""

    title: str = Field()
    cluster: str
    amended: list[str]
    """The names of the fields that the review has corrected."""


class RecordPage(Value):
    total: int
    offset: int
    records: list[PlacedRecord]


class Placements(Value):
    revision: int
    clusters: dict[str, list[str]]


@routes.get("/api/reviews/{review}/records", access.insider)
async def list_records(caller: Insider, form: RecordQuery) -> Annotated[Response, RecordPage]:
    """Records in the tree's order, or those that a search finds, in order of arrival."""
    knowledge, catalogue = await form.knowledge(caller), caller.live.catalogue
    clusters = await slow_work.run(slow_work.READING, partial(_holders, knowledge, form))
    if typed := {
        field: words for field, words in form.model_dump(include=_SEARCHES).items() if words.strip()
    }:
        found, within = await catalogue.search(knowledge, typed), set(clusters)
        if form.cluster:
            found = [
                entry for entry in found if knowledge.cluster_of(entry.identifier, entry.origin) in within
            ]
        total, entries = len(found), found[form.offset : form.offset + form.limit]
    else:
        total = sum(knowledge.clusters[cluster].records for cluster in clusters)
        entries = await catalogue.page(knowledge, clusters, form.offset, form.limit)
    records = await placed_records(caller, knowledge, entries)
    return _briefly(RecordPage(total=total, offset=form.offset, records=records))


@routes.get("/api/reviews/{review}/record", access.insider)
async def show_record(caller: Insider, form: OneRecord) -> Annotated[Response, PlacedRecord]:
    """One record, by its identifier."""
    knowledge = await form.knowledge(caller)
    entries = await caller.live.catalogue.find(knowledge, [form.identifier])
    if not entries:
        raise Problem(404, "unknown_record", f"There is no record {form.identifier}")
    return _briefly((await placed_records(caller, knowledge, entries))[0])


@routes.post("/api/reviews/{review}/titles", access.insider)
async def find_titles(caller: Insider, form: SomeRecords) -> dict[str, str]:
    """The titles of those of some records that the group holds, by identifier."""
    knowledge, catalogue = caller.group(form.group).knowledge, caller.live.catalogue
    records = await catalogue.read(knowledge, await catalogue.find(knowledge, set(form.identifiers)))
    return {record.identifier: record.title for record in records}


@routes.get("/api/reviews/{review}/placements", access.insider)
async def list_placements(caller: Insider, form: InGroup) -> Placements:
    """The identifiers that each cluster holds itself, without the records' text."""
    group = caller.group(form.group)
    held = await caller.live.catalogue.by_cluster(group.knowledge, list(group.knowledge.clusters))
    clusters = {cluster: [entry.identifier for entry in entries] for cluster, entries in held.items()}
    return Placements(revision=group.revision, clusters=clusters)


@routes.get("/api/reviews/{review}/clusters/{cluster}/xml", access.insider)
async def show_cluster_xml(caller: Insider, form: Page) -> Response:
    """One cluster as it stands in the XML, with a page of its records."""
    knowledge, catalogue = await form.knowledge(caller), caller.live.catalogue
    cluster = living(knowledge, caller.path["cluster"])
    records = await catalogue.read(
        knowledge, await catalogue.page(knowledge, [cluster], form.offset, form.limit)
    )
    node = knowledge.clusters[cluster]
    text = "".join(
        translate.xml_text(
            [Cluster(id=cluster, label=node.label, parent=node.parent, level=node.level), *records]
        )
    )
    return Response(text.removesuffix("</ontologyofrecords>\n"), media_type="application/xml")


def living(knowledge: Knowledge, cluster: str) -> str:
    if cluster not in knowledge.clusters:
        raise Problem(404, "unknown_cluster", f"There is no cluster {cluster}")
    return cluster


def _holders(knowledge: Knowledge, query: RecordQuery) -> list[str]:
    """The clusters within a query's reach that hold any records."""
    own = [] if query.cluster is None else [living(knowledge, query.cluster)]
    beneath = knowledge.descendants(query.cluster) if query.beneath or not own else ()
    return [id for id in (*own, *beneath) if knowledge.clusters[id].records]


async def placed_records(
    caller: Insider, knowledge: Knowledge, entries: list[StoredRecord]
) -> list[PlacedRecord]:
    return [
        PlacedRecord.model_construct(
            **dict(record),
            cluster=knowledge.cluster_of(entry.identifier, entry.origin),
            amended=list(knowledge.amended.get(entry.identifier, ())),
        )
        for entry, record in zip(entries, await caller.live.catalogue.read(knowledge, entries), strict=True)
    ]


def _briefly(reply: Value) -> Response:
    return Response(reply.model_dump_json(exclude_defaults=True), media_type="application/json")
