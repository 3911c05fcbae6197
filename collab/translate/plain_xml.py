"""Reads the XML of an ontology of records in slices, if it is plain. See `slices`.

A plain file has no document type, namespace or nested cluster. Its elements are in the DTD's order, and
each of its records has an identifier.
"""

import marshal
import re
from collections.abc import Iterator
from typing import IO, NamedTuple

from collab.safexml import Element
from collab.text import clean
from collab.translate.datestamps import parse_day
from collab.translate.record_view import RecordView
from collab.translate.slices import NotPlain, root_of, slices

_START = re.compile(
    rb"\s*(?:<\?collab [^<>]*>\s*)?<ontologyofrecords\b[^<>]*>\s*<algorithm\b[^<>]*/>\s*<cluster>"
)
_BLANK_RECORD = dict.fromkeys(RecordView._fields, "")
_FIELD_ORDERS = {
    tuple(name for name in RecordView._fields if name not in absent)
    for absent in ((), ("subject",), ("description",), ("subject", "description"))
}


class ClusterSlice(NamedTuple):
    """As much of a cluster as one slice has."""

    heading: list[tuple[str, str]]
    """The name and the text of each element that is no record."""
    records: list[tuple[str, bytes]]
    """Each one's identifier, and the texts of its view, marshalled."""


def xml_slices(stream: IO[bytes]) -> Iterator[bytes]:
    """Each after the first begins with the rest of the cluster that the one before ended in."""
    return slices(stream, _START, lambda _: (b"<record>", b"</cluster></ontologyofrecords>"))


def head_of(document: bytes) -> str:
    """A slice without its clusters."""
    return document[: document.index(b"<cluster>")].decode() + "</ontologyofrecords>"


def clusters_in(document: bytes) -> list[ClusterSlice]:
    algorithm, *elements = root_of(document)
    if algorithm.tail:
        raise NotPlain
    return list(map(_cluster, elements))


def _cluster(element: Element) -> ClusterSlice:
    if element.tag != "cluster" or element.text or element.tail:
        raise NotPlain
    cluster = ClusterSlice([], [])
    for child in element:
        if child.tag == "record":
            cluster.records.append(_record(child))
        elif len(child) or child.tail:
            raise NotPlain
        else:
            cluster.heading.append((child.tag, child.text or ""))
    return cluster


def _record(element: Element) -> tuple[str, bytes]:
    found = {child.tag: child.text or "" for child in element if not (len(child) or child.tail)}
    if tuple(found) not in _FIELD_ORDERS or len(found) != len(element) or element.text or element.tail:
        raise NotPlain
    texts = _BLANK_RECORD | found
    texts["datestamp"] = parse_day(clean(texts["datestamp"]))
    if not (identifier := clean(texts["identifier"])):
        raise NotPlain
    return identifier, marshal.dumps(tuple(texts.values()))
