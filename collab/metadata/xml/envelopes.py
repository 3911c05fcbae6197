"""Finds the records in an XML file: an OAI-PMH reply, loose `record` elements, METS, or bare metadata."""

from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from typing import IO

from collab.errors import NotRecordsError
from collab.metadata.entries import Batch, Entry, entries_of
from collab.metadata.record_builder import Fields, RecordBuilder
from collab.metadata.report import Report
from collab.metadata.xml.documents import check_encoding, elements_in, stream_elements
from collab.metadata.xml.pages import Page, can_be_paged, pages
from collab.metadata.xml.paths import child_text, children, name_of, text_of
from collab.metadata.xml.payloads import find_payloads, payload_format, read_payload
from collab.parallel import map_on_cores
from collab.safexml import Element, line_of, local_name
from collab.text import one_line

_OAI_ARGUMENTS = {"verb", "metadataPrefix", "identifier", "from", "until", "set", "resumptionToken"}
_LISTS = ("records", "modscollection", "collection", "eprints", "documents")
_OTHER_DOCUMENTS = {
    "ontologyofrecords": "an ontology of records",
    "rdf": "RDF without Dublin Core records",
    "schema": "an XML schema",
}


def read_xml(stream: IO[bytes], source: str, report: Report) -> Iterator[Entry]:
    """The entries in a file, read on this core. It is repaired if it needs to be."""
    return _Reader(source, report).read(stream_elements(stream, source, report))


def read_large_xml(stream: IO[bytes], source: str, report: Report) -> Iterator[Entry]:
    """As `read_xml`, on several cores if the file can be cut into pages."""
    if not can_be_paged(stream, source):
        yield from read_xml(stream, source, report)
        return
    check_encoding(stream, source, report)
    stream.seek(0)
    refusals = []
    for batch in map_on_cores(partial(_read_page, source), pages(stream, source)):
        refusals.append(batch.error)
        yield from batch._replace(error=None).taken(report)
    # The only fault of a well-formed page is to have no records, and another page may have some.
    if all(refusals) and (refusal := refusals.pop()):
        raise refusal


def _read_page(source: str, page: Page) -> Batch:
    elements = elements_in(page.text, source)
    return Batch.read(lambda report: _Reader(source, report, page.lines_before).read(elements))


class _Reader:
    """Reads the records of one document."""

    def __init__(self, source: str, report: Report, lines_before: int = 0) -> None:
        self._source = source
        self._report = report
        self._lines_before = lines_before
        self._provider: str | None = None
        self._understood = 0
        self._unknown_format = ""

    def read(self, elements: Iterable[Element]) -> Iterator[Entry]:
        finished: list[Element] = []
        for element in elements:
            if finished:  # Only now is the parser surely past it and the text after it.
                _discard(finished.pop())
            parent = element.getparent()
            if name_of(element) == "record" and _has_envelope(element):
                yield from self._read_record(element)
            elif parent is None:
                if name_of(element) != "oai-pmh":  # Sets are described in Dublin Core too.
                    yield from entries_of(map(self._read_bare, find_payloads(element)))
            elif parent.getparent() is None and name_of(parent) != "record" and payload_format(element):
                yield from entries_of([self._read_bare(element)])
            else:
                continue
            if parent is None:
                self._refuse_if_no_records(element)
            else:
                finished.append(element)

    def _read_bare(self, payload: Element) -> Fields:
        self._understood += 1
        return read_payload(payload, self._builder(payload))

    def _read_record(self, record: Element) -> Iterable[Entry]:
        """Its entry, unless it is left out."""
        header = next(iter(children(record, "header")), record)
        parts = [(name_of(part), _header_text(part.text or "")) for part in header]
        by_name = dict(parts)
        identifier, datestamp = by_name.get("identifier", ""), by_name.get("datestamp", "")
        builder = self._builder(record, identifier)
        if header.get("status", "").strip().lower() == "deleted":
            self._understood += 1
            return [Entry(identifier, datestamp)] if identifier else []
        containers = [metadata for metadata in children(record, "metadata") if len(metadata)]
        payload = next(find_payloads(containers[0]), None) if containers else None
        if payload is None and containers:
            self._unknown_format = containers[0][0].tag
            builder.note("unknown-format", identifier)
            return []
        self._understood += 1
        if payload is None:
            builder.note("no-metadata", identifier)
            return []
        if self._provider is None:
            self._provider = _base_url(child_text(record.getroottree().getroot(), "request"))
        fields = read_payload(payload, builder)
        if not identifier:
            builder.note("no-identifier")
        sets = list(dict.fromkeys(text for name, text in parts if name == "setspec" and text))
        fields.update(datestamp=datestamp, provider=self._provider, sets=sets)
        return entries_of([fields])

    def _refuse_if_no_records(self, root: Element) -> None:
        if self._understood:
            return
        if unknown := self._unknown_format:
            reason = f"its records are in a format that is not read ({unknown})"
            raise NotRecordsError(self._source, reason, cause="unknown_format", values={"format": unknown})
        if what := _other_than_records(root):
            raise NotRecordsError(self._source, f"this is {what}", cause="not_records")

    def _builder(self, element: Element, identifier: str = "") -> RecordBuilder:
        line = self._lines_before + (line_of(element) or 0)
        return RecordBuilder(self._report, f"{self._source}, line {line}", identifier)


# The same few sets are named in record after record.
_header_text = lru_cache(maxsize=1024)(one_line)


def _discard(element: Element) -> None:
    element.clear()
    if (parent := element.getparent()) is not None:
        parent.remove(element)


def _has_envelope(record: Element) -> bool:
    """Whether it is OAI-PMH's `record`. MARCXML has one too."""
    return any(name_of(part) in ("header", "metadata") for part in record)


def _other_than_records(root: Element) -> str | None:
    """What a document without records is, or None if it is truly an empty list of them."""
    name = name_of(root)
    if name in _LISTS and len(root) == 0:
        return None
    if name != "oai-pmh":
        what = _OTHER_DOCUMENTS.get(name, f"XML with the root <{local_name(root)}>")
        return f"{what}, not records in a format that is read"
    if errors := children(root, "error"):
        code, message = one_line(errors[0].get("code", "")) or "unknown", one_line(text_of(errors[0]))
        return None if code == "noRecordsMatch" else f"the OAI-PMH error {code}: {message}".rstrip(": ")
    verbs = (local_name(part) for part in root if name_of(part) not in ("responsedate", "request"))
    verb = next(verbs, "empty")
    return None if verb == "ListRecords" else f"an OAI-PMH {verb} reply, which holds no records"


def _base_url(request: str) -> str:
    """The repository's address from a reply's `request`, without any OAI-PMH arguments that it echoes."""
    address, _, query = one_line(request).partition("?")
    own = [pair for pair in query.split("&") if pair and pair.partition("=")[0] not in _OAI_ARGUMENTS]
    return f"{address}?{'&'.join(own)}" if own else address
