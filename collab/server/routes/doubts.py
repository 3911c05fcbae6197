"""What a review's classifier says: which records seem misplaced, what a cluster is about, how to split it.

The first question waits while the records are read. `POST …/classifier` tells how far that is.
"""

import textwrap
from collections.abc import Callable
from functools import partial
from typing import Annotated, TypeVar

from pydantic import Field

from collab.authority import Authorities, EntryKind, SearchQuery, Sources, Vocabulary
from collab.kb.knowledge import Knowledge
from collab.kb.record import Record
from collab.kb.value import Value
from collab.limits import MAX_PAGE
from collab.protocol.state import ROOT
from collab.server.classifier import review_worker
from collab.server.classifier.dealing import MAX_IN_HAND
from collab.server.classifier.review_worker import Taught
from collab.server.classifier.service import Classifiers, Readiness, Viewpoint, keep_classifiers
from collab.server.http import access
from collab.server.http.access import Insider
from collab.server.http.problem import Problem
from collab.server.http.routing import Routes
from collab.server.routes.records import InGroup, InTree, living
from collab.store.confirmations import Confirmations
from collab.text import fold, one_line

routes = Routes()
routes.service(keep_classifiers)

T = TypeVar("T")

MAX_ABSTRACT_LENGTH = 600
MAX_KEYWORDS = 15
MAX_VOCABULARY_NAMES = 5
_TITLES_OF_A_PART = 3
_SAME_NAME = 0.9
"""The score of a vocabulary's entry that has a keyword among its labels, give or take a plural."""


class InMyTree(InTree):
    draft: bool | None = None  # type: ignore[assignment]
    """As the caller's own draft would leave it. That is the default in their own group."""

    def settled(self, caller: Insider) -> InTree:
        is_own = caller.group(self.group) is caller.group()
        return InTree(group=self.group, draft=is_own if self.draft is None else self.draft)


class DoubtQuery(InMyTree):
    limit: Annotated[int, Field(ge=0, le=MAX_PAGE)] = 20
    cluster: str = ""
    """Only the records in and beneath this cluster."""
    unplaced: bool = False
    """Only the records that are in no subject."""


class SplitQuery(InMyTree):
    parts: Annotated[int, Field(ge=2, le=6)] | None = None
    """By default, as many as stay distinct."""


class Confirming(InMyTree):
    identifiers: Annotated[list[str], Field(min_length=1, max_length=MAX_PAGE)]
    cluster: str = ""
    """Where the caller saw them, in case they have been moved since. By default, wherever each is."""


class Unconfirming(Value):
    identifier: str


class Place(Value):
    cluster: str
    confidence: float


class TitledRecord(Value):
    identifier: str
    title: str


class Doubt(TitledRecord):
    cluster: str
    unplaced: bool
    """Whether its cluster is the top, which is no subject."""
    keywords: list[str]
    abstract: str
    """Only its start."""
    suggestions: list[Place]
    """Up to three other places, best first. There are none if it is like no subject at all."""


class Doubts(Value):
    doubts: list[Doubt]


class SureMove(Value):
    identifier: str
    cluster: str
    target: str
    confidence: float


class SureMoves(Value):
    moves: list[SureMove]


class OtherName(Value):
    name: str
    vocabulary: str | None = None
    """The title of the vocabulary that it is from. Null if it is from the records."""
    iri: str | None = None


class ClusterProfile(Value):
    typical: list[TitledRecord]
    keywords: list[str]
    names: list[OtherName]


class SplitPart(Value):
    name: str
    records: list[str]
    """Their identifiers, the most typical first."""
    typical: list[TitledRecord]


class SplitPreview(Value):
    parts: list[SplitPart]
    """The largest first. There are none if the records are too few or too alike."""
    left: int
    """How many of the cluster's own records are in no part."""


@routes.post("/api/reviews/{review}/classifier", access.insider)
async def prepare_classifier(caller: Insider, form: InMyTree) -> Readiness:
    """Have the classifier read the records, if it has not, and say how far it is. Ask until it is `ready`."""
    tree = form.settled(caller)
    return await caller.site.service(Classifiers).prepare(
        _viewpoint(caller, tree, await tree.knowledge(caller))
    )


@routes.get("/api/reviews/{review}/doubts", access.insider)
async def list_doubts(caller: Insider, form: DoubtQuery) -> Doubts:
    """The records likeliest to be misplaced, first to last, but for those that a person has placed.

    Those that a colleague has in hand or in a draft come after the rest.
    """
    tree = form.settled(caller)
    knowledge = await tree.knowledge(caller)
    cluster = living(knowledge, form.cluster) if form.cluster else None
    dealer, review, user = caller.site.service(Classifiers).dealer, caller.live.id, caller.user.name
    drafted = await dealer.drafted_by_others(caller.live, user)
    # One hand more, for a colleague who asks meanwhile.
    spare = min(len(drafted | dealer.held_by_others(review, user)) + MAX_IN_HAND, MAX_PAGE)
    question = partial(
        review_worker.find_doubts, cluster=cluster, limit=form.limit + spare, unplaced=form.unplaced
    )
    found = dict(await _ask(caller, tree, knowledge, question))
    dealt = dealer.deal(review, user, found, drafted, form.limit)
    entries = await caller.live.catalogue.find(knowledge, dealt)
    records = await caller.live.catalogue.read(knowledge, entries)
    homes = (knowledge.cluster_of(entry.identifier, entry.origin) for entry in entries)
    doubts = [
        Doubt(
            identifier=record.identifier,
            title=record.title,
            cluster=home,
            unplaced=home == knowledge.top,
            keywords=list(dict.fromkeys(keyword.value for keyword in record.keywords))[:MAX_KEYWORDS],
            abstract=_start_of_abstract(record),
            suggestions=[
                Place(cluster=id, confidence=round(sure, 3)) for id, sure in found[record.identifier]
            ],
        )
        for record, home in zip(records, homes, strict=True)
    ]
    return Doubts(doubts=doubts)


@routes.post("/api/reviews/{review}/confirmations", access.insider)
async def confirm(caller: Insider, form: Confirming) -> None:
    """Say that some records are right where they are. While they stay there, nobody is asked about them."""
    _must_be_heard(caller)
    knowledge = await form.settled(caller).knowledge(caller)
    entries = await caller.live.catalogue.find(knowledge, form.identifiers)
    seen = form.cluster and living(knowledge, knowledge.heir(form.cluster))
    homes = {each.identifier: seen or knowledge.cluster_of(each.identifier, each.origin) for each in entries}
    if unknown := set(form.identifiers) - homes.keys():
        raise Problem(404, "unknown_record", f"There is no record {min(unknown)}")
    await Confirmations(caller.site.store.database).add(caller.live.id, caller.user.name, homes)


@routes.delete("/api/reviews/{review}/confirmations", access.insider)
async def unconfirm(caller: Insider, form: Unconfirming) -> None:
    """Take back one's own word that a record is right."""
    _must_be_heard(caller)
    for entry in await caller.live.catalogue.find(caller.group().knowledge, [form.identifier]):
        await Confirmations(caller.site.store.database).remove(
            caller.live.id, caller.user.name, entry.identifier
        )


@routes.get("/api/reviews/{review}/sure-moves", access.insider)
async def list_sure_moves(caller: Insider, form: InGroup) -> SureMoves:
    """The records that surely belong elsewhere in a group's agreed tree, surest first."""
    knowledge = caller.group(form.group).knowledge
    moves = await _ask(caller, InTree(group=form.group), knowledge, review_worker.find_sure_moves)
    return SureMoves(moves=[SureMove(**move) for move in moves])


@routes.get("/api/reviews/{review}/clusters/{cluster}/profile", access.insider)
async def show_profile(caller: Insider, form: InMyTree) -> ClusterProfile:
    """The typical records and telling keywords of a cluster's branch, and other names that would suit it."""
    tree, language = form.settled(caller), caller.review.imprint.language
    knowledge = await tree.knowledge(caller)
    cluster = living(knowledge, caller.path["cluster"])
    question = partial(review_worker.find_profile, cluster=cluster, language=language)
    typical, keywords, names = await _ask(caller, tree, knowledge, question, must_learn=False)
    label = knowledge.clusters[cluster].label
    authorised = await _vocabulary_names(caller, [label, *names, *keywords] if typical else [], language)
    offered = {fold(name): OtherName(name=name) for name in names} | authorised
    offered.pop(fold(label), None)
    titled = await _titled(caller, knowledge, typical)
    return ClusterProfile(typical=titled, keywords=keywords, names=list(offered.values()))


@routes.get("/api/reviews/{review}/clusters/{cluster}/split", access.insider)
async def preview_split(caller: Insider, form: SplitQuery) -> SplitPreview:
    """A cluster's own records in two to six named parts. Nothing changes: `create` makes each part."""
    tree, language = form.settled(caller), caller.review.imprint.language
    knowledge = await tree.knowledge(caller)
    cluster = living(knowledge, caller.path["cluster"])
    question = partial(review_worker.find_split, cluster=cluster, parts=form.parts, language=language)
    parts = [
        SplitPart(name=name, records=ids, typical=await _titled(caller, knowledge, ids[:_TITLES_OF_A_PART]))
        for name, ids in await _ask(caller, tree, knowledge, question, must_learn=False)
    ]
    left = knowledge.clusters[cluster].records - sum(len(part.records) for part in parts)
    return SplitPreview(parts=parts, left=left)


async def _ask(
    caller: Insider,
    tree: InTree,
    knowledge: Knowledge,
    question: Callable[[Taught], T],
    *,
    must_learn: bool = True,
) -> T:
    return await caller.site.service(Classifiers).ask(
        _viewpoint(caller, tree, knowledge), question, must_learn=must_learn
    )


def _viewpoint(caller: Insider, tree: InTree, knowledge: Knowledge) -> Viewpoint:
    user = caller.user.name
    group = tree.group or caller.review.group_of(user) or ROOT
    return Viewpoint(caller.live, group, knowledge, user if tree.draft else None)


def _must_be_heard(caller: Insider) -> None:
    caller.must_be_person()
    if caller.review.closed:
        raise Problem(409, "review_closed", "The review is closed")


def _start_of_abstract(record: Record) -> str:
    """The longest, since a short one is often a note of the degree."""
    text = one_line(max((each.value for each in record.abstracts), key=len, default=""))
    first, *rest = textwrap.wrap(text[: 2 * MAX_ABSTRACT_LENGTH], MAX_ABSTRACT_LENGTH - 1) or [""]
    return first + "…" * bool(rest)


async def _titled(caller: Insider, knowledge: Knowledge, identifiers: list[str]) -> list[TitledRecord]:
    catalogue = caller.live.catalogue
    records = await catalogue.read(knowledge, await catalogue.find(knowledge, identifiers))
    return [TitledRecord(identifier=record.identifier, title=record.title) for record in records]


async def _vocabulary_names(caller: Insider, texts: list[str], language: str) -> dict[str, OtherName]:
    """What the loaded vocabularies call these, by folded name. No outside source is asked."""
    everything = (await caller.site.service(Authorities).sources()).by_name
    loaded = {name: source for name, source in everything.items() if isinstance(source, Vocabulary)}
    sources, names = Sources(loaded.values()), dict[str, OtherName]()
    for text in dict.fromkeys(texts):
        query = SearchQuery(text, EntryKind.TERM, language, limit=2)
        for match in (await sources.look_up(query)).matches:
            if match.score >= _SAME_NAME and len(names) < MAX_VOCABULARY_NAMES:
                title = loaded[match.source].title
                other = OtherName(name=match.label.text, vocabulary=title, iri=match.entry.identifier)
                names.setdefault(fold(other.name), other)
    return names
