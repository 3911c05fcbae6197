"""What differs between two releases, whatever the steps that led from one to the other."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from collab.kb.ontology import Cluster
from collab.kb.record import Agent, Record, Text
from collab.publish.index import Index, Listed

MAX_LISTED = 1000
"""Of each kind of difference. The rest are only counted."""


class Difference(NamedTuple):
    subject: str
    was: str = ""
    now: str = ""
    field: str = ""


@dataclass(frozen=True)
class Section:
    kind: str
    count: int
    """Of clusters or records. A record has a difference for each field."""
    unlisted: int
    differences: list[Difference]


def compare(old: Index, new: Index, *, quote_old: bool) -> list[Section]:
    """Without `quote_old`, nothing is shown that a record said before and no longer does."""
    sections = [_section(kind, found) for kind, found in _clusters(old, new).items()]
    before = {listed.identifier: listed for listed in old.listing()}
    heirs = {id: _heir(new, id) for id in old.branches}
    added, moved, altered = list[Difference](), list[Difference](), list[tuple[Listed, Listed]]()
    for now in new.listing():
        if (was := before.pop(now.identifier, None)) is None:
            added.append(Difference(_name(now), now=new.label(now.cluster)))
            continue
        if heirs[was.cluster] != now.cluster:
            moved.append(Difference(_name(now), old.label(was.cluster), new.label(now.cluster)))
        if was.digest != now.digest:
            altered.append((was, now))
    removed = [Difference(_name(was), old.label(was.cluster)) for was in before.values() if quote_old]
    fields = [
        difference if quote_old else difference._replace(was="")
        for was, now in altered[:MAX_LISTED]
        for difference in _fields(old.read([was.number])[0].record, new.read([now.number])[0].record)
    ]
    sections += [
        _section("records_added", added),
        _section("records_moved", moved),
        Section("records_amended", len(altered), max(len(altered) - MAX_LISTED, 0), fields),
        _section("records_removed", removed, len(before)),
    ]
    return [section for section in sections if section.count]


def _section(kind: str, differences: list[Difference], count: int = 0) -> Section:
    count, listed = count or len(differences), list(islice(differences, MAX_LISTED))
    return Section(kind, count, count - len(listed), listed)


def _clusters(old: Index, new: Index) -> dict[str, list[Difference]]:
    found: dict[str, list[Difference]] = defaultdict(list)
    for id in old.branches:
        if id not in new.branches:
            found["clusters_retired"].append(Difference(old.label(id), now=_place(new, _heir(new, id))))
    for id, branch in new.branches.items():
        now, label = branch.cluster, new.label(id)
        if id not in old.branches:
            found["clusters_added"].append(Difference(label, now=_place(new, now.parent)))
            continue
        was = old.branches[id].cluster
        if was.label != now.label:
            found["clusters_renamed"].append(Difference(label, was.label, now.label))
        if _heir(new, was.parent) != now.parent:
            found["clusters_moved"].append(
                Difference(label, _place(old, was.parent), _place(new, now.parent))
            )
        if _description(was) != _description(now):
            found["clusters_described"].append(Difference(label, _description(was), _description(now)))
    return dict(sorted(found.items()))


def _heir(index: Index, id: str | None) -> str | None:
    while id is not None and id in index.retired:
        id = index.retired[id].successor
    return id if id in index.branches else None


def _place(index: Index, id: str | None) -> str:
    return index.label(id) if id else index.about.title


def _description(cluster: Cluster) -> str:
    labels = [f"{label} ({language})" for language, label in sorted(cluster.labels.items())]
    links = [f"{link.relation} {link.iri}" for link in cluster.links]
    return " · ".join(filter(None, [*labels, cluster.definition, *links]))


def _name(listed: Listed) -> str:
    return listed.title or listed.identifier


def _fields(was: Record, now: Record) -> list[Difference]:
    return [
        Difference(now.title or now.identifier, _text(getattr(was, field)), _text(value), field)
        for field, value in now
        if value != getattr(was, field)
    ]


def _text(value: object) -> str:
    match value:
        case tuple():
            return "; ".join(map(_text, value))
        case Agent():
            details = ", ".join(filter(None, [value.role, value.affiliation, value.iri]))
            return f"{value.name} ({details})" if details else value.name
        case Text():
            return f"{value.value} ({value.language})" if value.language else value.value
    return str(value)
