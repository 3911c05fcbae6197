"""How labels follow the tree.

A label is normally its parent's plus one term, and then it follows when its ancestors change. Any other
label was written by someone, and is kept as written. Terms compare without case or accents.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable

from collab.kb.knowledge import Knowledge, Node
from collab.kb.patch import changed
from collab.text import fold


def after_fusion(knowledge: Knowledge, fused: str, parent: str) -> dict[str, str]:
    """The new labels of the clusters beneath a fused one, which lose its own term."""
    own_term = _beyond(knowledge.clusters[fused], knowledge.clusters[parent])
    if not own_term:
        return {}
    labels = {}
    for cluster in knowledge.descendants(fused):
        node = knowledge.clusters[cluster]
        if rest := _beyond(node, knowledge.clusters[fused]):
            words = node.label.split()
            # A word can come twice. The one that goes is the last before the cluster's own.
            end = -len(rest) if words[-len(rest) :] == rest else len(words)
            labels[cluster] = " ".join(_without(words[:end][::-1], own_term)[::-1] + words[end:])
    return labels


def after_adoption(
    knowledge: Knowledge, clusters: Iterable[str], old: str | None, new: str | None
) -> dict[str, str]:
    """The new labels of clusters that leave one ancestor for another, whose label they now build on."""
    if old is None or knowledge.clusters[old].level == 0:
        return {}
    stem = knowledge.clusters[new].label.split() if new and knowledge.clusters[new].level else []
    rests = {cluster: _beyond(knowledge.clusters[cluster], knowledge.clusters[old]) for cluster in clusters}
    return {
        cluster: " ".join(stem + (_without(rest, stem) or rest)) for cluster, rest in rests.items() if rest
    }


def new_twins(before: Knowledge, after: Knowledge) -> list[list[str]]:
    """The sets of siblings that a change leaves with one label."""
    touched = {
        cluster: node
        for cluster, node in changed(before.clusters, after.clusters).items()
        if node
        and (
            (old := before.clusters.get(cluster)) is None
            or (old.label, old.parent) != (node.label, node.parent)
        )
    }
    by_label = defaultdict(list)
    for parent in dict.fromkeys(node.parent for node in touched.values()):
        for sibling in after.children(parent):
            by_label[parent, fold(after.clusters[sibling].label)].append(sibling)
    return [twins for twins in by_label.values() if len(twins) > 1 and not touched.keys().isdisjoint(twins)]


def _beyond(node: Node, ancestor: Node) -> list[str]:
    """The words that a label adds to an ancestor's. None if it is not built on that label."""
    words, stem = node.label.split(), ancestor.label.split()
    if list(map(fold, words[: len(stem)])) == list(map(fold, stem)):
        return words[len(stem) :]
    # FIHC's labels are sets of terms, and other programs write them in any order.
    rest = _without(words, stem)
    return rest if len(rest) == len(words) - len(stem) == node.level - ancestor.level else []


def _without(words: list[str], unwanted: list[str]) -> list[str]:
    remaining = Counter(map(fold, unwanted))
    kept = []
    for word in words:
        if remaining[fold(word)]:
            remaining[fold(word)] -= 1
        else:
            kept.append(word)
    return kept
