"""Telling a review's subscribers what has been committed."""

import asyncio
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

from collab.kb.value import Value
from collab.protocol import drafts
from collab.protocol.events import KnowledgeChanged, StandingChanged
from collab.protocol.messages import Presence
from collab.protocol.state import Review
from collab.server.review import slow_work
from collab.server.review.fan_out import FanOut
from collab.server.review.round import CommandResult
from collab.server.review.subscriber import REMOVED, Subscriber
from collab.server.review.views import Views

# A crowd that arrives together is announced together.
_PRESENCE_DELAY = 0.25


class Hub:
    def __init__(self, id: str, on_presence: Callable[[], None] = lambda: None) -> None:
        self.views, self._on_presence = Views(id), on_presence
        self._elsewhere: set[str] = set()
        self._by_user: dict[str, set[Subscriber]] = {}
        self._fan_out = FanOut()
        self._came_or_went: set[str] = set()
        self._presence_timer: asyncio.TimerHandle | None = None
        self._ending: tuple[int, str] | None = None

    def __iter__(self) -> Iterator[Subscriber]:
        return (subscriber for sockets in self._by_user.values() for subscriber in sockets)

    def sockets_of(self, user: str) -> set[Subscriber]:
        return self._by_user.get(user, set())

    @property
    def connected(self) -> list[str]:
        """The users with a socket on this server."""
        return sorted(self._by_user)

    @property
    def online(self) -> list[str]:
        """The users with a socket on any server."""
        return sorted(self._by_user.keys() | self._elsewhere)

    def see_elsewhere(self, users: set[str]) -> None:
        for user in (users ^ self._elsewhere) - self._by_user.keys():
            self._presence_changed(user)
        self._elsewhere = users

    def join(self, subscriber: Subscriber) -> None:
        """It hears of what is published from now on, and of nothing earlier."""
        self._fan_out.add(subscriber)
        if subscriber.user not in self._by_user:
            self._presence_changed(subscriber.user)
        self._by_user.setdefault(subscriber.user, set()).add(subscriber)
        if self._ending:
            subscriber.end(*self._ending)

    def end(self, code: int, reason: str) -> None:
        """Close every socket, and any that is just arriving."""
        self._ending = code, reason
        for subscriber in self:
            subscriber.end(code, reason)

    def leave(self, subscriber: Subscriber) -> None:
        self._fan_out.remove(subscriber)
        self._by_user[subscriber.user].remove(subscriber)
        if not self._by_user[subscriber.user]:
            del self._by_user[subscriber.user]
            self._presence_changed(subscriber.user)

    def broadcast(self, message: Value) -> None:
        self._fan_out.send_to_all([message.model_dump_json()])

    def tell(self, subscriber: Subscriber, message: str) -> None:
        """A message for one socket, after all that has been published."""
        self._fan_out.send_to(subscriber, message)

    def publish(self, results: Sequence[CommandResult], new_drafts: Mapping[str, drafts.Changes]) -> None:
        """Send the events, then the answers. Whoever is moved or put out is so from that very event on."""
        for user, draft in new_drafts.items():
            for subscriber in self.sockets_of(user):
                subscriber.draft = draft
        start = 0
        for end, result in enumerate(results, 1):
            moved = {
                logged.event.user for logged in result.events if isinstance(logged.event, StandingChanged)
            }
            if moved or end == len(results):
                self._send(results[start:end], moved, set(new_drafts))
                start = end

    async def prepare(
        self, results: Sequence[CommandResult], new_drafts: Mapping[str, drafts.Changes]
    ) -> None:
        """Have the drafts and snapshots ready that `publish` will send, since it cannot wait for them."""
        review, events = results[-1].after, [logged.event for result in results for logged in result.events]
        changed = {event.group for event in events if isinstance(event, KnowledgeChanged)}
        moved = {event.user for event in events if isinstance(event, StandingChanged)}
        drafting = {each.user for each in self if each.draft and each.group in changed} if changed else ()
        for user in moved.union(new_drafts, drafting):
            subscriber, group = next(iter(self.sockets_of(user)), None), review.group_of(user)
            if subscriber and group:
                draft = new_drafts.get(user, subscriber.draft or ())
                if group != subscriber.group:
                    for outline in {each.outline for each in self.sockets_of(user)}:
                        await self.snapshot(review, user, draft, outline=outline)
                elif draft:
                    await slow_work.run(slow_work.READING, partial(self.views.draft, review, user, draft))

    def outdated(self, stored: Mapping[str, drafts.Changes]) -> set[str]:
        """The users who have changed their draft through another server."""
        return {each.user for each in self if stored.get(each.user, each.draft) != each.draft}

    async def snapshot(
        self, review: Review, user: str, draft: drafts.Changes, *, outline: bool = False
    ) -> str:
        work = partial(self.views.snapshot, review, user, draft, self.online, outline=outline)
        return await slow_work.run(slow_work.READING, work)

    async def resumed(self, review: Review, user: str, draft: drafts.Changes) -> str:
        work = partial(self.views.resumed, review, user, draft, self.online)
        return await slow_work.run(slow_work.READING, work)

    def _send(self, results: Sequence[CommandResult], moved: set[str], drafters: set[str]) -> None:
        review, events = results[-1].after, [logged for result in results for logged in result.events]
        self._fan_out.send_to_all([logged.json for logged in events])
        displaced = [
            subscriber
            for user in moved
            for subscriber in self.sockets_of(user)
            if review.group_of(user) != subscriber.group
        ]
        for subscriber in displaced:
            if group := review.group_of(subscriber.user):
                subscriber.group, subscriber.shown_draft, draft = group, None, subscriber.draft or ()
                snapshot = self.views.snapshot(
                    review, subscriber.user, draft, self.online, outline=subscriber.outline
                )
                self.tell(subscriber, snapshot)
        changed = {logged.event.group for logged in events if isinstance(logged.event, KnowledgeChanged)}
        for subscriber in self if changed or drafters else ():
            if subscriber.user in drafters or (subscriber.draft and subscriber.group in changed):
                self._show_draft(subscriber, review)
        for queued, answer in (result.answered for result in results if result.answered):
            queued.respond(answer)
        for subscriber in displaced:
            self._fan_out.flush(subscriber)
            if review.group_of(subscriber.user) is None:
                subscriber.end(REMOVED, "You are no longer in this review")

    def _show_draft(self, subscriber: Subscriber, review: Review) -> None:
        if review.group_of(subscriber.user):
            view = self.views.draft(review, subscriber.user, subscriber.draft or ())
            self.tell(
                subscriber, view.edit_of(subscriber.shown_draft) if subscriber.shown_draft else view.json()
            )
            subscriber.shown_draft = view if subscriber.draft_edits else None

    def _presence_changed(self, user: str) -> None:
        self._came_or_went.add(user)
        if self._presence_timer is None:
            self._presence_timer = asyncio.get_running_loop().call_later(
                _PRESENCE_DELAY, self._announce_presence
            )

    def _announce_presence(self) -> None:
        users, self._came_or_went, self._presence_timer = self._came_or_went, set(), None
        online = self._by_user.keys() | self._elsewhere
        self.broadcast(Presence(joined=sorted(users & online), left=sorted(users - online)))
        self._on_presence()
