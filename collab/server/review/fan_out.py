"""Writing a review's messages to its sockets, a section of them at a time.

Writing to a thousand sockets takes longer than a dozen commits. Between sections the loop is free to read and
commit the next commands, and the sections that are still to come get those in the same write.
"""

import asyncio
import time
from collections.abc import Sequence
from functools import partial

from collab.server.review.subscriber import Subscriber, frames

_SECTION_SIZE = 64
# A write costs about the same however many events it holds. So after a write a section rests this long for
# each subscriber of the review, and what comes meanwhile shares its next. A quiet review never waits.
_REST_PER_SUBSCRIBER = 30e-6


class FanOut:
    """Each socket gets the messages for all in order, and one of its own after those that came before it."""

    def __init__(self) -> None:
        self._sections: list[_Section] = []
        self._section_of: dict[Subscriber, _Section] = {}
        self._timer: asyncio.Handle | None = None

    def add(self, subscriber: Subscriber) -> None:
        """It gets what is sent from now on, and nothing earlier."""
        section = next((each for each in self._sections if len(each.subscribers) < _SECTION_SIZE), None)
        if section is None:
            self._sections.append(section := _Section(self))
        section.flush()
        section.subscribers.add(subscriber)
        self._section_of[subscriber] = section

    def remove(self, subscriber: Subscriber) -> None:
        section = self._section_of.pop(subscriber)
        section.subscribers.remove(subscriber)
        if not section.subscribers:
            self._sections.remove(section)

    def send_to_all(self, messages: Sequence[str]) -> None:
        for section in self._sections if messages else ():
            section.for_all += messages
        self._flush_soon()

    def send_to(self, subscriber: Subscriber, message: str) -> None:
        if section := self._section_of.get(subscriber):
            section.for_one.setdefault(subscriber, []).append(message)
            self._flush_soon()

    def flush(self, subscriber: Subscriber) -> None:
        """Write at once what is waiting for a subscriber."""
        self._section_of[subscriber].flush()

    def _flush_soon(self) -> None:
        """Only one section is written in each turn of the loop, since a command takes several turns."""
        if self._timer is None:
            waiting = (each for each in self._sections if each.for_all or each.for_one)
            if section := min(waiting, key=lambda each: each.rested_at, default=None):
                loop, rest = asyncio.get_running_loop(), section.rested_at - time.monotonic()
                flush = partial(self._flush_in_turn, section)
                self._timer = loop.call_later(rest, flush) if rest > 0 else loop.call_soon(flush)

    def _flush_in_turn(self, section: "_Section") -> None:
        self._timer = None
        try:
            section.flush()
        finally:
            self._flush_soon()

    @property
    def rest_seconds(self) -> float:
        return len(self._section_of) * _REST_PER_SUBSCRIBER


class _Section:
    def __init__(self, fan_out: FanOut) -> None:
        self.subscribers: set[Subscriber] = set()
        self.for_all: list[str] = []
        self.for_one: dict[Subscriber, list[str]] = {}
        self._fan_out, self.rested_at = fan_out, 0.0

    def flush(self) -> None:
        for_all, for_one = self.for_all, self.for_one
        self.for_all, self.for_one = [], {}
        if for_all:
            self.rested_at = time.monotonic() + self._fan_out.rest_seconds
            shared = frames(for_all)
            for subscriber in self.subscribers.difference(for_one):
                subscriber.write(shared)
        for subscriber, own in for_one.items():
            subscriber.write(frames(for_all + own))
