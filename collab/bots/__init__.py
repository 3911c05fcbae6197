"""Automated reviewers, and the kit for writing one. See docs/bots.md."""

from typing import TYPE_CHECKING

from collab.lazy import lazy_exports

if TYPE_CHECKING:
    from collab.bots.bot import Bot, Opinion, Proposal, Remark, abstain, accept, reject
    from collab.bots.runner import take_part
    from collab.bots.steps import amendment, steps_of
    from collab.bots.view import Effect, View
    from collab.kb.knowledge import Knowledge as Tree
    from collab.kb.record import Record
    from collab.protocol.state import Call
else:
    __getattr__, __dir__ = lazy_exports(__name__)

__all__ = [
    "Bot",
    "Call",
    "Effect",
    "Opinion",
    "Proposal",
    "Record",
    "Remark",
    "Tree",
    "View",
    "abstain",
    "accept",
    "amendment",
    "reject",
    "steps_of",
    "take_part",
]
