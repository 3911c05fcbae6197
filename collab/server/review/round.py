"""Deciding a round: the commands that arrived together, and so share one commit. No I/O."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from collab.protocol import commands as c
from collab.protocol import drafts
from collab.protocol.decide import decide
from collab.protocol.events import CallOpened
from collab.protocol.evolve import evolve_all
from collab.protocol.messages import Ack
from collab.protocol.refusal import Refusal
from collab.protocol.state import Review
from collab.server.review.order import Answer, Order
from collab.store.log import Acknowledged, Commit, Logged, Receipts

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Result:
    """What one command came to. Events that another server wrote come without an order."""

    events: list[Logged]
    after: Review
    answered: tuple[Order, Answer] | None = None


@dataclass
class Round:
    review: Review
    now: datetime
    stored_receipts: Receipts
    stored_drafts: Mapping[str, drafts.Changes]
    commit: Commit = field(default_factory=Commit)
    results: list[Result] = field(default_factory=list)

    def take(self, order: Order) -> None:
        already = len(self.commit.events)
        try:
            answer = Answer(self._answer(order))
        except Refusal as refusal:
            answer = order.refusal(refusal)
        except Exception:
            # A fault of ours must not take the review down with it.
            log.exception("Could not decide a command of type %s", type(order.command).__name__)
            answer = order.refusal(Refusal("unavailable", "The server could not carry out this command"))
        self.results.append(Result(self.commit.events[already:], self.review, (order, answer)))

    def _answer(self, order: Order) -> str:
        command = order.command
        if isinstance(command, c.Internal):
            self._decide(command, order)
            return ""
        assert order.key is not None
        if receipt := self.commit.receipts.get(order.key) or self.stored_receipts.get(order.key):
            if receipt.fingerprint != order.fingerprint:
                raise Refusal("id_reused", f"You have already used the id {command.id!r} for another command")
            return receipt.ack
        if isinstance(command, c.Evaluate):
            return drafts.evaluate(
                self.review, self._group_of(order), self._draft_of(order), command
            ).as_json()
        call = self._carry_out(command, order)
        ack = Ack(id=command.id, seq=self.review.seq, call=call).as_json()
        self.commit.receipts[order.key] = Acknowledged(order.fingerprint, ack)
        return ack

    def _carry_out(self, command: c.Public | c.AddToDraft | c.Discard | c.Submit, order: Order) -> str | None:
        assert order.sender is not None
        if isinstance(command, c.AddToDraft | c.Discard):
            knowledge = self.review.groups[self._group_of(order)].knowledge
            self.commit.drafts[order.sender] = drafts.edit(self._draft_of(order), command, knowledge)
            return None
        if isinstance(command, c.Submit):
            call = self._decide(drafts.as_proposal(self._draft_of(order), command), order)
            self.commit.drafts[order.sender] = ()
            return call
        return self._decide(command, order)

    def _decide(self, command: c.Public | c.Internal, order: Order) -> str | None:
        """Add a command's events, and name the call that it opened."""
        events = decide(self.review, command, self.now, order.sender)
        if order.objection:
            raise order.objection
        logged, self.review = [Logged.of(event) for event in events], evolve_all(self.review, events)
        self.commit.events += logged
        opened = next((event for event in events if isinstance(event, CallOpened)), None)
        return opened.call if opened and (not opened.forwards or isinstance(command, c.Forward)) else None

    def _group_of(self, order: Order) -> str:
        if group := self.review.group_of(order.sender):
            return group
        raise Refusal("forbidden", "Only the review's members and moderators can do that")

    def _draft_of(self, order: Order) -> drafts.Changes:
        owner = order.sender or ""
        return self.commit.drafts.get(owner, self.stored_drafts.get(owner, ()))
