"""What must be true once the faults have stopped."""

from collections import defaultdict
from collections.abc import AsyncIterator, Iterator, Sequence
from typing import Any

from benchmarks.faults.crowd import Crowd
from collab.client import Api, Client
from collab.protocol.commands import Comment, Propose, Reply


async def whole_log(client: Client, url: str) -> list[dict[str, Any]]:
    events: list[dict[str, Any]] = []
    async with Api(url, client.api.token) as api:
        while page := await api.get(f"{client.path}/events", since=events[-1]["seq"] if events else 0):
            events += page
    return events


def log_faults(crowd: Crowd, path: str, events: Sequence[dict[str, Any]]) -> Iterator[str]:
    """Every acknowledged command is there once, no later than its `ack` said, and no other is there twice."""
    if [event["seq"] for event in events] != list(range(1, len(events) + 1)):
        yield f"the log of {path} has a gap"
    places = defaultdict(list)
    for event in events:
        if mark := _mark_of(event):
            places[mark].append(event["seq"])
    yield from (f"{mark} is in the log at {seqs}" for mark, seqs in places.items() if len(seqs) > 1)
    for mark, (client, command, ack) in crowd.acknowledged.items():
        marked = client.path == path and isinstance(command, Comment | Propose | Reply)
        if marked and not (places[mark] and places[mark][0] <= ack.seq <= len(events)):
            yield f"{mark} was acknowledged at {ack.seq}, and is in the log at {places[mark]}"


async def view_faults(client: Client, url: str) -> AsyncIterator[str]:
    async with Api(url, client.api.token) as api:
        snapshot = await api.get(client.path)
    await client.until(lambda: client.seq >= snapshot["seq"])
    if client.doc.model_dump(mode="json") != snapshot["doc"]:
        yield f"the doc of {client.user} differs from that of {url}"
    if client.draft.model_dump(mode="json") != snapshot["draft"]:
        yield f"the draft of {client.user} differs from that of {url}"
    if snapshot["calls"] or any(group["translating"] for group in snapshot["groups"].values()):
        yield f"{url} still has calls or translations open in {client.path}"


def _mark_of(event: dict[str, Any]) -> str | None:
    match event:
        case {"type": "comment.added", "text": str(mark)}:
            return mark
        case {"type": "call.opened", "relays": None, "forwards": None, "note": str(mark)}:
            return mark
        case {"type": "reply.given", "reason": str(mark)} if event["voter"] == event["by"]:
            return mark
    return None
