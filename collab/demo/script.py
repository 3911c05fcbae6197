"""A whole review that plays itself. Each reviewer is a client on a socket of its own."""

import asyncio
from collections.abc import Callable
from contextlib import AsyncExitStack
from pathlib import Path

from collab.bots.structure import sizes
from collab.bots.wording import counted, named
from collab.client import Client
from collab.demo.stage import MODERATOR, REVIEW, stage
from collab.errors import UserError
from collab.kb.changes import Fuse, Rename
from collab.kb.knowledge import Knowledge
from collab.protocol.commands import Ask, CreateGroup, Subscribe
from collab.protocol.state import ROOT, Call
from collab.server.site import Site
from collab.store.accounts import NewAccount
from collab.translate import DEFAULT_BASE

FILES = ("initial.xml", "final.xml", "ontology.rdf", "ontology.owl")


async def play(
    file: Path | None, out: Path, say: Callable[[str], None], host: str = "127.0.0.1", port: int = 0
) -> None:
    """Review a file, or else the invented records, and write the four files into a folder."""
    say(f"Reading {file}." if file else "Reading the sample records, which are invented.")
    # The files outlive this server, so their IRIs do not name it.
    async with stage(host, port, file, DEFAULT_BASE) as site, AsyncExitStack() as stack:
        out.mkdir(parents=True, exist_ok=True)
        script = _Script(site, stack, say)
        await script.gather()
        await script.fuse("A fusion in a subgroup", "ana")
        await script.fuse("A fusion at the root", "bruno")
        await script.reject()
        await script.join_late()
        await script.agree()
        say("\nThe files")
        for name in FILES:
            await script.moderator.download(name, out / name, release=1)
            say(f"  {out / name} ({counted((out / name).stat().st_size, 'byte')})")


class _Script:
    def __init__(self, site: Site, stack: AsyncExitStack, say: Callable[[str], None]) -> None:
        self._site, self._stack, self._say = site, stack, say
        self._people: dict[str, Client] = {}

    @property
    def moderator(self) -> Client:
        return self._people[MODERATOR]

    async def gather(self) -> None:
        await self._connect(MODERATOR)
        await self.moderator.send(Subscribe(user=MODERATOR))
        self._say(f"\nThe review\n  {MODERATOR} moderates {_extent(self.moderator.tree)}.")
        await self._enrol("bruno", ROOT)
        for group, names in {"ciencias": ("ana", "diego"), "humanidades": ("lucia",)}.items():
            await self.moderator.send(CreateGroup(group=group))
            for name in names:
                await self._enrol(name, group)

    async def fuse(self, heading: str, proposer: str) -> None:
        self._say(f"\n{heading}")
        if not (fusions := _fusions(self.moderator.tree)):
            self._say("  There is nothing to fuse: no cluster lies beneath a main subject.")
            return
        await self._propose(proposer, fusions[0], "It is too thin to stand alone.")
        await self._all_accept()
        self._say(f"  Every group now has {_extent(self.moderator.tree)}.")

    async def reject(self) -> None:
        self._say("\nA rejection")
        tree = self.moderator.tree
        if fusions := _fusions(tree):
            await self._propose("bruno", fusions[-1], "Fewer clusters are easier to read.")
            reason = "Readers look for that subject by its name."
        else:
            cluster = tree.children(None)[0]
            label = "Otros" if tree.clusters[cluster].label == "Varios" else "Varios"
            await self._propose("bruno", Rename(cluster=cluster, label=label), "It is shorter.")
            reason = "That label says nothing."
        lucia = self._people["lucia"]
        await lucia.reply(lucia.inbox[0].call, "reject", reason)
        await self._all_caught_up()
        self._say(f"  lucia rejects it in {lucia.group}: “{reason}”")
        self._say(f"  One rejection is enough. There are still {_extent(self.moderator.tree)}.")

    async def join_late(self) -> None:
        self._say("\nA late joiner")
        await self._enrol("tomas", "humanidades")
        tomas = self._people["tomas"]
        fused = counted(self.moderator.groups[ROOT].revision, "fusion")
        self._say(f"  He inherits {fused} without a vote, and sees {_extent(tomas.tree)}.")

    async def agree(self) -> None:
        moderator = self.moderator
        await moderator.send(Ask(kind="agreement"))
        while moderator.groups[ROOT].stage != "released":
            await moderator.until(lambda: moderator.inbox or moderator.groups[ROOT].setback)
            if setback := moderator.groups[ROOT].setback:
                raise UserError(f"the review stopped at {moderator.groups[ROOT].stage}: {setback.reason}")
            self._say(f"\nThe agreement on {moderator.inbox[0].file}")
            await self._all_accept()
            reached = moderator.groups[ROOT].stage
            outcome = "Release 1 is made." if reached == "released" else f"Translating to {reached.upper()}."
            self._say(f"  Everyone has agreed. {outcome}")

    async def _enrol(self, name: str, group: str) -> None:
        await self._site.store.accounts.create(NewAccount(name=name, password=None))
        await self.moderator.send(Subscribe(user=name, group=group))
        await self._connect(name)
        self._say(f"  {name} joins {group}.")

    async def _connect(self, name: str) -> None:
        token, _ = await self._site.store.accounts.issue("token", name)
        self._people[name] = await self._stack.enter_async_context(
            Client(self._site.local_url, REVIEW, token)
        )

    async def _propose(self, name: str, change: Fuse | Rename, note: str) -> None:
        person = self._people[name]
        what = _in_words(change, person.tree)
        await person.propose(change, note=note)
        await self._all_caught_up()
        self._say(f"  {name} proposes in {person.group} to {what}: “{note}”")

    async def _all_accept(self) -> None:
        """Until this decision is made. The next stage's call, however soon it opens, is left for later."""
        await self._all_caught_up()
        stage = self.moderator.groups[ROOT].stage

        def owed(person: Client) -> list[Call]:
            return [call for call in person.inbox if call.stage in (None, stage)]

        while person := next(filter(owed, self._people.values()), None):
            call = owed(person)[0]
            await person.reply(call.call, "accept")
            await self._all_caught_up()
            self._say(f"  {person.user} accepts {'the relay ' * bool(call.relays)}in {call.group}.")
            for later in self.moderator.calls.values():
                if later.forwards == call.call and not later.relays:
                    self._say(f"  {call.group} has accepted it, and forwards it to {later.group}.")

    async def _all_caught_up(self) -> None:
        seq = max(person.seq for person in self._people.values())

        async def catch_up(person: Client) -> None:
            await person.until(lambda: person.seq >= seq)

        await asyncio.gather(*map(catch_up, self._people.values()))


def _fusions(tree: Knowledge) -> list[Fuse]:
    """Of leaves, which can leave no twins behind. The smallest first."""
    size = sizes(tree)
    return [
        Fuse(cluster=cluster, into=parent)
        for cluster in sorted(tree.descendants(None), key=size.__getitem__)
        if (parent := tree.clusters[cluster].parent) and parent != tree.top and not tree.children(cluster)
    ]


def _in_words(change: Fuse | Rename, tree: Knowledge) -> str:
    if isinstance(change, Fuse):
        records = counted(tree.clusters[change.cluster].records, "record")
        return f"fuse {named(tree, change.cluster)} ({records}) into {named(tree, change.into)}"
    return f"rename {named(tree, change.cluster)} as “{change.label}”"


def _extent(tree: Knowledge) -> str:
    records = sum(node.records for node in tree.clusters.values())
    return f"{counted(records, 'record')} in {counted(len(tree.clusters), 'cluster')}"
