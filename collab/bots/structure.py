"""The `structure` bot, which keeps the tree in shape. It never needs a record."""

from collections import Counter
from collections.abc import Iterator

from collab.bots.bot import Bot, Opinion, accept, reject
from collab.bots.view import Effect, View
from collab.bots.wording import Wording
from collab.kb.knowledge import Knowledge
from collab.protocol.state import Call

LARGEST_SHARE = 0.5
"""Of all records, in one cluster with those beneath it."""
LARGEST_UNDIVIDED_SHARE = 0.25
"""Of all records, in one cluster itself."""
_NEVER_TOO_LARGE = 50
"""So many records can be read through, whatever their share."""


class StructureBot(Bot):
    def answer(self, call: Call, view: View) -> Opinion | None:
        if call.change is None:
            return None
        say = Wording(view.language)
        if faults := list(faults_of(view.effect(call.change), say)):
            return reject(say.listed(faults))
        return accept(say("structure.sound"))


def faults_of(effect: Effect, say: Wording) -> Iterator[str]:
    """What the change makes worse. A fault that was there already is not held against it."""
    before, after = effect.before, effect.after
    for twins in effect.twins:
        yield say("structure.twins", n=len(twins), cluster=say.named(after, twins[0]))
    for cluster in after.clusters:
        if _is_empty_leaf(after, cluster) and not _is_empty_leaf(before, cluster):
            yield say("structure.empty", cluster=say.named(after, cluster))
    total = sum(node.records for node in after.clusters.values())
    for measure, share, sentence in (
        (sizes, LARGEST_SHARE, "structure.large"),
        (_own_sizes, LARGEST_UNDIVIDED_SHARE, "structure.undivided"),
    ):
        old, limit = measure(before), max(share * total, _NEVER_TOO_LARGE)
        old_total = sum(node.records for node in before.clusters.values())
        for cluster, size in measure(after).items():
            was_too_large = old[cluster] > share * old_total
            # A harvest adds to every cluster, and must not be refused for adding to a large one.
            worse = size > old[cluster] and not (was_too_large and before.lots != after.lots)
            if size > limit and worse and cluster != after.top:
                yield say(
                    sentence, cluster=say.named(after, cluster), n=size, share=size / total, limit=share
                )


def sizes(tree: Knowledge) -> Counter[str]:
    """Each cluster's records, with those beneath it."""
    beneath = _own_sizes(tree)
    for cluster, node in sorted(tree.clusters.items(), key=lambda item: -item[1].level):
        if node.parent:
            beneath[node.parent] += beneath[cluster]
    return beneath


def _own_sizes(tree: Knowledge) -> Counter[str]:
    return Counter({cluster: node.records for cluster, node in tree.clusters.items()})


def _is_empty_leaf(tree: Knowledge, cluster: str) -> bool:
    return cluster in tree.clusters and not tree.clusters[cluster].records and not tree.children(cluster)
