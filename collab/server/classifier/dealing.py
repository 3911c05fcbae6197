"""Dealing a review's doubts among the people who are answering them, so that no two answer the same ones.

Otherwise they would do the work twice, and whichever proposal passed first would supersede the others.
"""

import time
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from collab.server.classifier.choices import moves_in
from collab.server.review.live import LiveReview
from collab.store.event_log import Log

MAX_IN_HAND = 20
"""As many as the page asks for ahead."""
_HOLD_SECONDS = 600


class _Hand(NamedTuple):
    records: frozenset[str]
    until: float


class Dealer:
    """It knows only the hands that this server dealt, but every draft."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self._hands: dict[tuple[str, str], _Hand] = {}
        """By review and person."""

    async def drafted_by_others(self, live: LiveReview, user: str) -> set[str]:
        """The records that someone else has moved in their draft."""
        drafts = await self._log.drafts(live.id, live.state.members.keys() - {user})
        return {record for draft in drafts.values() for record, _ in moves_in(draft.changes)}

    def held_by_others(self, review: str, user: str) -> set[str]:
        """The records that someone else is about to be asked."""
        now = time.monotonic()
        self._hands = {key: hand for key, hand in self._hands.items() if hand.until > now}
        hands = (hand for (of, holder), hand in self._hands.items() if of == review and holder != user)
        return {record for hand in hands for record in hand.records}

    def deal(self, review: str, user: str, doubted: Iterable[str], drafted: set[str], most: int) -> list[str]:
        """The first doubts that are nobody else's. The others come last, so that none is left unasked."""
        taken = drafted | self.held_by_others(review, user)
        dealt = sorted(doubted, key=taken.__contains__)[:most]
        own = islice((record for record in dealt if record not in taken), MAX_IN_HAND)
        self._hands[review, user] = _Hand(frozenset(own), time.monotonic() + _HOLD_SECONDS)
        return dealt
