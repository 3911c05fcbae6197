"""Automated reviewers, and the kit for writing one. See docs/bots.md."""

from collab.bots.bot import Bot, Opinion, Proposal, Remark, abstain, accept, reject
from collab.bots.runner import take_part
from collab.bots.steps import amendment, steps_of
from collab.bots.view import Effect, View

__all__ = [
    "Bot",
    "Effect",
    "Opinion",
    "Proposal",
    "Remark",
    "View",
    "abstain",
    "accept",
    "amendment",
    "reject",
    "steps_of",
    "take_part",
]
