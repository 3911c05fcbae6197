"""Judging a tree: how well it matches classes that are known beforehand."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping

from collab.kb.ontology import Cluster, Ontology
from collab.kb.record import Record


def subtrees(ontology: Ontology) -> dict[str, list[str]]:
    """For each cluster below the top, the identifiers of the records in it or beneath it."""
    beneath: dict[str, list[str]] = {}
    path: list[Cluster] = []
    for part in ontology:
        if isinstance(part, Cluster):
            path = [above for above in path if above.level < part.level]
            if part.level > 0:
                path.append(part)
                beneath[part.id] = []
        elif isinstance(part, Record):
            for cluster in path:
                beneath[cluster.id].append(part.identifier)
    return beneath


def f_measure(groups: Iterable[Collection[str]], classes: Mapping[str, Hashable]) -> float:
    """Each class's best F1 against any group of identifiers, weighted by the size of the class.

    `classes` gives every record's class, so a record that is in no group counts against the result.
    """
    sizes = Counter(classes.values())
    best = dict.fromkeys(sizes, 0.0)
    for group in groups:
        for name, shared in Counter(classes[member] for member in group if member in classes).items():
            best[name] = max(best[name], 2 * shared / (len(group) + sizes[name]))
    return sum(best[name] * size for name, size in sizes.items()) / max(len(classes), 1)
