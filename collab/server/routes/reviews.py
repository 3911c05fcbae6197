"""Listing and looking at reviews."""

from typing import Annotated

from starlette.responses import Response

from collab.kb.value import Value
from collab.protocol.messages import Snapshot
from collab.protocol.state import ROOT, Stage
from collab.server.http import access
from collab.server.http.access import Caller, Insider
from collab.server.http.routing import Routes
from collab.server.review.live import LiveReview

routes = Routes()


class ReviewSummary(Value):
    id: str
    title: str
    group: str
    moderator: bool
    waiting: int
    """How many calls wait for the caller's answer."""
    stage: Stage
    closed: bool
    records: int
    clusters: int
    """Beneath the top."""
    members: int
    releases: int


class Joinable(Value):
    """All that an outsider sees of a review that takes requests to join."""

    id: str
    title: str
    groups: list[str]
    request: str | None
    """The caller's own open call to join."""


class Listing(Value):
    reviews: list[ReviewSummary]
    joinable: list[Joinable]


@routes.get("/api/reviews", access.signed_in)
async def list_reviews(caller: Caller) -> Listing:
    """One's own reviews, and those that one could ask to join."""
    await caller.site.catch_up()
    user, own, joinable = caller.user.name, [], []
    for live in caller.site.reviews.values():
        review = live.state
        if review.group_of(user):
            own.append(summary(live, user))
        elif access.may_apply(caller.user, review) and not review.closed:
            groups, request = list(review.groups), review.request_of(user)
            joinable.append(Joinable(id=live.id, title=review.title, groups=groups, request=request))
    return Listing(reviews=own, joinable=joinable)


@routes.get("/api/reviews/{review}", access.insider)
async def show_review(caller: Insider) -> Annotated[Response, Snapshot]:
    """The snapshot that a socket would begin with."""
    review, user = caller.review, caller.user.name
    snapshot = await caller.live.hub.snapshot(review, user, await caller.live.writer.draft(user))
    return Response(snapshot, media_type="application/json")


def summary(live: LiveReview, user: str) -> ReviewSummary:
    review, root = live.state, live.state.groups[ROOT]
    return ReviewSummary(
        id=live.id,
        title=review.title,
        group=review.group_of(user) or ROOT,
        moderator=any(user in group.moderators for group in review.groups.values()),
        waiting=len(review.awaiting(user)),
        stage=root.stage,
        closed=review.closed,
        records=live.size.records,
        clusters=live.size.clusters,
        members=len(review.members),
        releases=len(root.releases),
    )
