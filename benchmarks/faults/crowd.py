"""People at work in two reviews: one full of proposals, and one that goes from release to release."""

import asyncio
import contextlib
import itertools
import random
from collections import Counter
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

from collab.client import Client
from collab.kb.changes import Change, Create, Fuse, Rename
from collab.protocol import commands as c
from collab.protocol.messages import Ack
from collab.protocol.refusal import Refusal


@dataclass
class Crowd:
    tally: Counter[str]
    acknowledged: dict[str, tuple[Client, c.Command, Ack]] = field(default_factory=dict)
    """By command id. A comment, a proposal and a reply carry theirs into the log, as their text."""
    faults: list[str] = field(default_factory=list)
    winding_up: bool = False
    allowance: float = 0
    """How many more commands the members may send. They rest during a long fault, which keeps a run cheap."""
    unanswered: int = 0
    next_stage: asyncio.Event = field(default_factory=asyncio.Event)
    """Lets `release` take a step."""
    _numbers: "itertools.count[int]" = field(default_factory=itertools.count)

    async def deliberate(self, member: Client, chance: random.Random) -> None:
        """Runs until cancelled. While winding up, it only answers."""
        while True:
            await asyncio.sleep(chance.uniform(0, 0.1))
            if self.allowance <= 0:
                continue
            mark, cluster = self.mark(), chance.choice(sorted(member.doc.clusters))
            if member.inbox:
                verdict = "accept" if chance.random() < 0.97 else "reject"
                command: c.Command = c.Reply(id=mark, call=member.inbox[0].call, verdict=verdict, reason=mark)
            elif self.winding_up:
                continue
            elif len(member.calls) < 4:
                soon = datetime.now(UTC) + timedelta(seconds=1) if chance.random() < 0.2 else None
                change = _any_change(member, cluster, mark, chance)
                command = c.Propose(id=mark, change=change, note=mark, deadline=soon)
            elif chance.random() < 0.2:
                drafting = c.AddToDraft(id=mark, change=Rename(cluster=cluster, label=mark))
                command = c.Discard(id=mark) if len(member.draft.changes) > 3 else drafting
            else:
                command = c.Comment(id=mark, text=mark, cluster=cluster)
            self.allowance -= 1
            await self.send(member, command)
            if chance.random() < 0.1:
                await self._repeat_one(chance)

    async def release(self, moderator: Client) -> None:
        """As a review's only member. It returns at the first release after winding up begins."""
        while True:
            if not self.winding_up:
                await self.next_stage.wait()
                self.next_stage.clear()
            await moderator.until(lambda: not moderator.groups["root"].translating)
            mark = self.mark()
            if moderator.inbox:
                call = moderator.inbox[0].call
                await self.send(moderator, c.Reply(id=mark, call=call, verdict="accept", reason=mark))
            elif moderator.groups["root"].stage != "released":
                await self.send(moderator, c.Ask(id=mark, kind="agreement"))
            elif self.winding_up:
                return
            else:
                await self.send(moderator, c.Reopen(id=mark))

    def mark(self) -> str:
        return f"mark-{next(self._numbers)}"

    async def send(self, client: Client, command: c.Command) -> None:
        self.unanswered += 1
        # The rules refuse plenty in a crowd: a call has just closed, or a cluster has gone.
        with contextlib.suppress(Refusal):
            self.acknowledged[str(command.id)] = client, command, await _insist(client, command)
        self.unanswered -= 1

    async def _repeat_one(self, chance: random.Random) -> None:
        if not self.acknowledged:
            return
        client, command, first = chance.choice(list(self.acknowledged.values()))
        self.tally["commands repeated"] += 1
        try:
            if (again := await _insist(client, command)) != first:
                self.faults.append(f"{command.id} was answered {first}, and then {again}")
        except Refusal as refusal:
            self.faults.append(f"{command.id} was acknowledged, and then refused: {refusal.message}")


async def _insist(client: Client, command: c.Command) -> Ack:
    while True:
        try:
            return await client.send(command)
        except Refusal as refusal:
            if refusal.code not in ("unavailable", "rate_limited"):
                raise


def _any_change(member: Client, cluster: str, mark: str, chance: random.Random) -> Change:
    parent = member.doc.clusters[cluster].parent
    if len(member.doc.clusters) > 12 and parent and chance.random() < 0.6:
        return Fuse(cluster=cluster, into=parent)
    if chance.random() < 0.5:
        return Create(cluster=mark, label=mark, parent=cluster)
    return Rename(cluster=cluster, label=mark)
