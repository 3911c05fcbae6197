"""The `fusion` bot, which makes a tree of too many clusters into one that can be read."""

import threading
from collections.abc import Iterator

from collab.bots.bot import Bot, Opinion, Proposal, abstain, accept, reject
from collab.bots.joining import ALIKE, Join, Survey
from collab.bots.steps import steps_of
from collab.bots.structure import faults_of
from collab.bots.view import Effect, View
from collab.bots.wording import counted, listed, named
from collab.cluster import Likeness
from collab.kb.changes import MAX_BATCH, Batch, Fuse, Merge
from collab.kb.knowledge import Knowledge
from collab.kb.labels import new_twins
from collab.protocol.state import Call

_MOST_WEIGHED = 50
"""Of the joins in one batch."""


class FusionBot(Bot):
    seconds = 600  # Its first answer waits for every record to be read.

    def __init__(self) -> None:
        self._reading = threading.Lock()
        self._read: tuple[tuple[str, ...], Likeness] | None = None
        self._families: dict[int, list[tuple[Fuse | Merge, float]]] = {}

    def answer(self, call: Call, view: View) -> Opinion | None:
        changes = [step for step in steps_of(call.change) if isinstance(step, Fuse | Merge)]
        known = [change for change in changes if {change.cluster, change.into} <= view.tree.clusters.keys()]
        if not known:
            return None
        survey = self._survey(view)
        joins = sorted(map(survey.weigh, known[:_MOST_WEIGHED]), key=lambda join: join.promise)
        reason = listed(self._evidence(join, view) for join in joins)
        if joins[0].promise >= ALIKE:
            return accept(reason) if len(joins) == len(changes) else abstain(reason)
        return reject(reason) if joins[0].similarity < 0 else abstain(reason)

    def suggest(self, view: View) -> Iterator[Proposal]:
        # Two open proposals about one cluster would be rivals, or the second would rest on old evidence.
        busy = {cluster for call in view.calls for cluster in call.mentions}
        for join in self._survey(view).promising(self._families):
            if busy.intersection(join.change.clusters_named()) or view.tried(join.change):
                continue
            steps, after = _with_twins_merged(join.change, view.tree)
            change = Batch(changes=tuple(steps)) if steps[1:] else join.change
            if view.tried(change) or any(faults_of(Effect(view.tree, after, new_twins(view.tree, after)))):
                continue
            busy.update(cluster for step in steps for cluster in (step.cluster, step.into))
            also = f" It also merges {counted(len(steps) - 1, 'pair')} of twins that this would leave."
            yield Proposal(change, self._evidence(join, view) + (also if steps[1:] else ""))

    def _survey(self, view: View) -> Survey:
        return Survey(view.tree, view.placements(), self._likeness(view))

    def _likeness(self, view: View) -> Likeness:
        """Only new records are worth reading everything again for: an amendment hardly moves a similarity."""
        with self._reading:
            if self._read is None or self._read[0] != view.tree.lots:
                self._read, self._families = (view.tree.lots, Likeness(view.records())), {}
            return self._read[1]

    def _evidence(self, join: Join, view: View) -> str:
        one, other = named(view.tree, join.change.cluster), named(view.tree, join.change.into)
        own = " of its own" if isinstance(join.change, Fuse) else ""
        text = f"{one} has {'only ' * join.thin}{counted(len(join.moving), 'record')}, and {other} has "
        if not (join.moving and join.staying):
            return f"{text}{len(join.staying):,}{own}, so there is nothing to compare."
        degree = (
            "alike" if join.similarity >= ALIKE else "unlike" if join.similarity < 0 else "somewhat alike"
        )
        words = self._likeness(view).shared_words(join.moving, join.staying)
        shared = f"They share: {', '.join(words)}." if words else "They share no telling term."
        crowd = f" They are among {join.crowd} siblings, too many to read through." if join.crowd else ""
        text += f"{len(join.staying):,}{own}. They are {degree} (similarity {join.similarity:.3f})."
        return f"{text} {shared}{crowd}"


def _with_twins_merged(change: Fuse | Merge, before: Knowledge) -> tuple[list[Fuse | Merge], Knowledge]:
    """Labels follow a join, so two children can end up with one. The steps that mend that, and the result."""
    steps, after = [change], change.apply(before)
    while len(steps) < MAX_BATCH and (twins := new_twins(before, after)):
        merge = Merge(cluster=twins[0][-1], into=twins[0][0])
        steps.append(merge)
        after = merge.apply(after)
    return steps, after
