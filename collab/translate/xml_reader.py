"""Reads the XML of an ontology of records, in every form that people save it in.

A cluster's label may follow its records, and its records may follow a cluster nested in it. So the
whole file is checked first, with the records set aside on disk, and only then is anything yielded.
"""

import marshal
import tempfile
from array import array
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import chain
from typing import IO

from collab import limits, safexml
from collab.charsets import decode_stream
from collab.errors import InputError
from collab.kb.ontology import Cluster, Header, Imprint
from collab.parallel import map_on_cores
from collab.safexml import Element, line_of, local_name
from collab.text import clean, one_line
from collab.translate.datestamps import parse_day
from collab.translate.levels import Levels, check_count, parse_level
from collab.translate.plain_record import PlainRecord
from collab.translate.plain_xml import ClusterSlice, clusters_in, head_of, xml_slices
from collab.translate.record_view import OPTIONAL, Identifiers, RecordView
from collab.translate.slices import NotPlain
from collab.translate.statements import bcp47_tag
from collab.translate.terms import XML_NAMESPACE, spellings
from collab.translate.xml_marks import Marks, seem_own_names

_CONTENT: dict[str, tuple[str, ...]] = {
    "": ("ontologyofrecords",),
    "ontologyofrecords": ("algorithm", "cluster"),
    "cluster": ("label", "level", "record", "cluster"),
    "record": RecordView._fields,
}
_PREFIXES = ["", *(f"{{{iri}{end}}}" for iri in spellings(XML_NAMESPACE) for end in ("", "#"))]
_NAMES = {
    parent: {prefix + name: name for name in names for prefix in _PREFIXES}
    for parent, names in _CONTENT.items()
}
_REQUIRED = [name for name in RecordView._fields if name not in (*OPTIONAL, "identifier")]


def read_ontology_xml(stream: IO[bytes], name: str) -> Iterator[Header | Cluster | bytes]:
    """Yield the parts, with each record as bytes for `unpack_xml_record`."""
    with tempfile.TemporaryFile(buffering=2**16) as scratch:
        try:
            document, marks = _Document(name, scratch), Marks()
            document.read_plain(stream)
            marks.look_at_ends(stream)
        except NotPlain:
            stream.seek(0)
            scratch.seek(0)
            document, marks = _Document(name, scratch), Marks()
            document.read(marks.watch(decode_stream(stream, name)))
        header, clusters, marked = document.header(), document.clusters(), marks.found()
        language, own_names = bcp47_tag(marked.get("language", "")).lower(), marked.get("own-names")
        yield header.but(
            imprint=Imprint(language=language) if language else None,
            own_names=own_names == "yes" if own_names in ("yes", "no") else seem_own_names(clusters),
        )
        for cluster, found in zip(clusters, document.cluster_elements, strict=True):
            yield cluster
            for start, size in zip(found.starts, found.sizes, strict=True):
                scratch.seek(start)
                yield scratch.read(size)


def unpack_xml_record(packed: bytes) -> PlainRecord:
    return PlainRecord.of_view(RecordView._make(map(clean, marshal.loads(packed))))


@dataclass(slots=True)
class _ClusterElement:
    """A cluster element as far as it has been read, and where in the scratch file its records are."""

    line: int | None
    enclosing: "_ClusterElement | None"
    label: str | None = None
    level: int | None = None
    parent: str | None = None
    starts: "array[int]" = field(default_factory=lambda: array("Q"))
    sizes: "array[int]" = field(default_factory=lambda: array("L"))


class _Document:
    """Checks one file as it is parsed, and writes its records to a scratch file."""

    def __init__(self, name: str, scratch: IO[bytes]) -> None:
        self.cluster_elements: list[_ClusterElement] = []
        self._name, self._scratch = name, scratch
        self._scratch_size = 0
        self._open: list[_ClusterElement] = []
        self._identifiers = Identifiers()
        self._date = ""
        self._supports: tuple[str, str] | None = None
        self._root_line: int | None = None

    def read(self, text: Iterable[str]) -> None:
        path = [""]
        fields: dict[str, Element] = {}
        for event, element in safexml.iterparse_text(text, self._name, events=("start", "end")):
            if event == "start":
                parent = path[-1]
                try:
                    name = _NAMES[parent][element.tag]
                except KeyError:
                    raise self._misplaced(element, parent) from None
                path.append(name)
                if parent != "record":
                    self._begin(name, element, parent)
                elif fields.setdefault(name, element) is not element:
                    raise self._refusal(element, f"the record has a second <{name}>")
            else:
                name = path.pop()
                if name == "record":
                    self._record(element, fields)
                    fields.clear()
                elif path[-1] != "record":
                    self._end(name, element)

    def read_plain(self, stream: IO[bytes]) -> None:
        """`read` on every core, for a file that `plain_xml` can take."""
        documents = xml_slices(stream)
        first = next(documents)
        try:
            self.read([head_of(first)])
            with closing(map_on_cores(clusters_in, chain([first], documents))) as results:
                for clusters in results:
                    for number, cluster in enumerate(clusters):
                        self._add_plain(cluster, is_begun=number == 0 and bool(self.cluster_elements))
            self._place_clusters()  # Its error would have no line.
        except (ValueError, InputError):
            raise NotPlain from None

    def header(self) -> Header:
        if self._supports is None:
            raise InputError(self._name, "<ontologyofrecords> has no <algorithm>", self._root_line)
        return Header(date=self._date, global_support=self._supports[0], cluster_support=self._supports[1])

    def clusters(self) -> list[Cluster]:
        if not self.cluster_elements:
            raise InputError(self._name, "<ontologyofrecords> has no <cluster>", self._root_line)
        self._place_clusters()
        return [
            Cluster(id=f"c{number}", label=found.label or "", parent=found.parent, level=found.level or 0)
            for number, found in enumerate(self.cluster_elements, 1)
        ]

    def _place_clusters(self) -> None:
        levels = Levels()
        for number, found in enumerate(self.cluster_elements, 1):
            try:
                found.level = _level_of(found)
                found.parent = levels.place(f"c{number}", found.level)
            except ValueError as error:
                raise InputError(self._name, f"cluster {found.label!r}: {error}", found.line) from None

    def _add_plain(self, cluster: ClusterSlice, *, is_begun: bool) -> None:
        if [name for name, _ in cluster.heading] != ([] if is_begun else ["label", "level"]):
            raise NotPlain
        if not is_begun:
            label, level = (one_line(text) for _, text in cluster.heading)
            self._add_cluster(_ClusterElement(None, None, label, parse_level(level)))
        for identifier, packed in cluster.records:
            self._add_record(self.cluster_elements[-1], identifier, packed)

    def _add_cluster(self, cluster: _ClusterElement) -> None:
        self.cluster_elements.append(cluster)
        check_count(len(self.cluster_elements), limits.MAX_CLUSTERS, "clusters")

    def _add_record(self, cluster: _ClusterElement, identifier: str, packed: bytes) -> None:
        self._identifiers.admit(identifier)
        check_count(len(self._identifiers), limits.MAX_RECORDS, "records")
        cluster.starts.append(self._scratch_size)
        cluster.sizes.append(len(packed))
        self._scratch_size += self._scratch.write(packed)

    def _begin(self, name: str, element: Element, parent: str) -> None:
        if (previous := element.getprevious()) is not None:
            self._refuse_loose_text(previous.tail, element, parent)
            safexml.release(previous)
        try:
            if name == "ontologyofrecords":
                self._root_line = line_of(element)
                self._date = parse_day(_attribute(element, "date"))
            elif name == "cluster":
                self._open.append(_ClusterElement(line_of(element), self._open[-1] if self._open else None))
                self._add_cluster(self._open[-1])
        except ValueError as error:
            raise self._refusal(element, str(error)) from None

    def _end(self, name: str, element: Element) -> None:
        try:
            if name in ("label", "level"):
                _set_label_or_level(self._open[-1], name, element)
                return
            self._refuse_loose_text(element.text, element, name)
            if len(element):
                self._refuse_loose_text(element[-1].tail, element[-1], name)
            if name == "algorithm":
                self._algorithm(element)
            elif name == "cluster" and self._open.pop().label is None:
                raise ValueError("the cluster has no <label>")
        except ValueError as error:
            raise self._refusal(element, str(error)) from None

    def _algorithm(self, element: Element) -> None:
        if self._supports is not None:
            raise ValueError("there is a second <algorithm>")
        if (name := _attribute(element, "name", "FIHC")).upper() != "FIHC":
            raise ValueError(f"the algorithm's name must be FIHC, not {name!r}")
        self._supports = _attribute(element, "globalsupport"), _attribute(element, "clustersupport")

    def _record(self, element: Element, fields: dict[str, Element]) -> None:
        texts = dict.fromkeys(RecordView._fields, "")
        self._refuse_loose_text(element.text, element, "record")
        for name, child in fields.items():
            texts[name] = clean(child.text or "")
            if (tail := child.tail) and not tail.isspace():
                self._refuse_loose_text(tail, child, "record")
        for name in _REQUIRED:
            if name not in fields:
                raise self._refusal(element, f"the record has no <{name}>; it may be empty, but is needed")
        at = fields["datestamp"]
        try:
            texts["datestamp"] = parse_day(texts["datestamp"])
            at = fields.get("identifier", element)
            texts["identifier"] = texts["identifier"] or self._identifiers.make(RecordView(**texts))
            self._add_record(self._open[-1], texts["identifier"], marshal.dumps(tuple(texts.values())))
        except ValueError as error:
            raise self._refusal(at, str(error)) from None

    def _refuse_loose_text(self, text: str | None, near: Element, parent: str) -> None:
        if text and not text.isspace():
            raise self._refusal(near, f"the text {one_line(text)[:40]!r} is loose in <{parent}>")

    def _misplaced(self, element: Element, parent: str) -> InputError:
        name, allowed = local_name(element), _CONTENT.get(parent, ())
        if name in allowed:
            namespace = element.tag[1:].partition("}")[0]
            reason = f"<{name}> is in the namespace {namespace}; use {XML_NAMESPACE} or none"
        elif not parent:
            reason = f"this is not an ontology of records: it begins with <{name}>, not <ontologyofrecords>"
        elif allowed:
            reason = f"<{name}> does not belong in <{parent}>, which holds {', '.join(allowed)}"
        else:
            reason = f"<{parent}> cannot hold the element <{name}>; in a text, write < as &lt;"
        return self._refusal(element, reason)

    def _refusal(self, element: Element, reason: str) -> InputError:
        return InputError(self._name, reason, line_of(element))


def _set_label_or_level(found: _ClusterElement, name: str, element: Element) -> None:
    if getattr(found, name) is not None:
        raise ValueError(f"the cluster has a second <{name}>")
    text = one_line(element.text or "")
    if name == "label":
        found.label = text
    else:
        found.level, found.line = parse_level(text), line_of(element)


def _level_of(found: _ClusterElement) -> int:
    """The cluster's level. A nested one may leave it out, but must not contradict its nesting."""
    above = found.enclosing.level if found.enclosing else None
    if found.level is None:
        if above is None:
            raise ValueError("it has no <level>")
        return above + 1
    if above is not None and found.level <= above:
        raise ValueError(f"it is at level {found.level} but inside a cluster at level {above}")
    return found.level


def _attribute(element: Element, name: str, default: str | None = None) -> str:
    for prefix in _PREFIXES:
        if (value := element.get(prefix + name)) is not None:
            return one_line(value)
    if default is None:
        raise ValueError(f"<{local_name(element)}> has no {name} attribute")
    return default
