"""Answering one SPARQL query. It runs in a process of its own, which its caller kills when time is up."""

import contextlib
import io
import sys
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from pyoxigraph import (
    QueryBoolean,
    QueryResultsFormat,
    QuerySolutions,
    QueryTriples,
    RdfFormat,
    Store,
    parse_query_results,
    serialize,
)

from collab.errors import UserError
from collab.publish.negotiation import best_type
from collab.safesparql import QueryRefused, check_query

TABLE_FORMATS = {
    "application/sparql-results+json": QueryResultsFormat.JSON,
    "application/sparql-results+xml": QueryResultsFormat.XML,
    "text/csv": QueryResultsFormat.CSV,
    "text/tab-separated-values": QueryResultsFormat.TSV,
    "application/json": QueryResultsFormat.JSON,
    "application/xml": QueryResultsFormat.XML,
}
GRAPH_FORMATS = {
    "text/turtle": RdfFormat.TURTLE,
    "application/rdf+xml": RdfFormat.RDF_XML,
    "application/n-triples": RdfFormat.N_TRIPLES,
    "application/ld+json": RdfFormat.JSON_LD,
    "application/json": RdfFormat.JSON_LD,
    "application/xml": RdfFormat.RDF_XML,
}


class Limits(NamedTuple):
    seconds: float = 30
    rows: int = 250_000
    result_bytes: int = 128 * 2**20
    memory_bytes: int = 2 * 2**30


class Question(NamedTuple):
    query: str
    accept: str = ""
    first: int | None = None
    """Cut the answer short after this many rows. Otherwise one that is too long is refused."""
    as_sheet: bool = False
    """CSV for a spreadsheet, whatever `accept` says."""


class Answer(NamedTuple):
    media_type: str
    is_cut: bool


class TooLarge(UserError):
    pass


class NotAcceptable(UserError):
    pass


def answer(graph: Path, question: Question, limits: Limits, path: Path) -> Answer:
    """Write the answer to a file."""
    _confine(limits)
    check_query(question.query)
    most = min(question.first or limits.rows, limits.rows)
    try:
        result = Store.read_only(str(graph)).query(question.query)
        formats = GRAPH_FORMATS if isinstance(result, QueryTriples) else TABLE_FORMATS
        media_type = "text/csv" if question.as_sheet else best_type(question.accept, formats)
        if media_type is None:
            raise NotAcceptable(f"the answer to this query can be had as {', '.join(formats)}")
        rows, is_cut = _first_rows(result, most, limits.result_bytes)
    except (RuntimeError, SyntaxError) as error:
        raise QueryRefused(f"the query cannot be run: {error}") from None
    if is_cut and not question.first:
        raise TooLarge(f"the answer has more than {most:,} rows; ask for it in parts, with LIMIT and OFFSET")
    if question.as_sheet:
        _write_sheet(rows, path)
    elif isinstance(rows, list):
        serialize(rows, path, GRAPH_FORMATS[media_type])
    else:
        rows.serialize(path, TABLE_FORMATS[media_type])
    if path.stat().st_size > limits.result_bytes:
        raise _too_many_bytes(limits.result_bytes)
    return Answer(media_type, is_cut)


def _confine(limits: Limits) -> None:
    if sys.platform != "win32":
        import resource

        # Processor time is the backstop for a server that has died and cannot kill this process.
        most = {
            resource.RLIMIT_CORE: 0,
            resource.RLIMIT_DATA: limits.memory_bytes,
            resource.RLIMIT_CPU: int(2 * limits.seconds) + 5,
        }
        for kind, limit in most.items():
            # The system may have a lower limit already, or none of this kind.
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(kind, (limit, limit))


_Rows = QuerySolutions | QueryBoolean | list[Any]


def _first_rows(
    result: QuerySolutions | QueryBoolean | QueryTriples, most: int, room: int
) -> tuple[_Rows, bool]:
    if isinstance(result, QueryBoolean):
        return result, False
    if isinstance(result, QueryTriples):
        triples = list(islice(result, most + 1))
        return triples[:most], len(triples) > most
    # pyoxigraph writes only a whole result. TSV has a line for each row, so that can be stopped and cut.
    table = _Table(most + 1, room)
    with contextlib.suppress(_Full):
        result.serialize(table, QueryResultsFormat.TSV)
    *lines, rest = table.getvalue().split(b"\n", most + 1)
    return parse_query_results(b"\n".join([*lines, b""]), QueryResultsFormat.TSV), bool(rest)


class _Full(Exception):
    pass


class _Table(io.BytesIO):
    def __init__(self, lines: int, room: int) -> None:
        super().__init__()
        self._lines, self._room = lines, room

    def write(self, data: Any) -> int:
        written = super().write(data)
        self._lines -= bytes(data).count(b"\n")
        if self._lines < 0:
            raise _Full
        if self.tell() > self._room:
            raise _too_many_bytes(self._room)
        return written


def _too_many_bytes(most: int) -> TooLarge:
    return TooLarge(
        f"the answer is larger than {most / 2**20:g} MB; ask for it in parts, with LIMIT and OFFSET"
    )


def _write_sheet(rows: _Rows, path: Path) -> None:
    from collab.publish.downloads import write_sheet
    from collab.theses import answers

    if isinstance(rows, list):
        rows = _as_table(rows)
    write_sheet(answers.rows(rows), path)


def _as_table(triples: list[Any]) -> QuerySolutions | QueryBoolean:
    lines = ["?subject\t?predicate\t?object", *("\t".join(map(str, triple)) for triple in triples), ""]
    return parse_query_results("\n".join(lines), QueryResultsFormat.TSV)
