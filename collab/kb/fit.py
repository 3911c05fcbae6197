"""Testing a change against knowledge, and replaying local changes over a parent's."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from collab.kb.changes import Change, Contradiction
from collab.kb.changes.step import Cause
from collab.kb.knowledge import Knowledge

Status: TypeAlias = Literal["admissible", "contained", "contradictory"]


@dataclass(frozen=True)
class Fit:
    status: Status
    change: Change
    """The change, pinned to the values that it replaces."""
    after: Knowledge
    """The knowledge with the change, or as it was if the change is not admissible."""
    cause: Cause | Literal["contained"] | None = None
    reason: str = ""

    @property
    def admissible(self) -> bool:
        return self.status == "admissible"


def fit(change: Change, knowledge: Knowledge) -> Fit:
    try:
        change = change.pinned(knowledge)
        after = change.apply(knowledge)
    except Contradiction as contradiction:
        return Fit("contradictory", change, knowledge, contradiction.cause, contradiction.message)
    if after == knowledge:
        return Fit("contained", change, knowledge, "contained", "This is already so")
    return Fit("admissible", change, after)


def replay(changes: Iterable[Change], base: Knowledge) -> tuple[Knowledge, list[Fit]]:
    """Apply in turn each change that is admissible, and say how each one fared."""
    fits = []
    for change in changes:
        fits.append(fit(change, base))
        base = fits[-1].after
    return base, fits
