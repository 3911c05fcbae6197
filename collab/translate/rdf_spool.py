"""Holds parsed RDF on disk, so that statements may come in any order and memory stays bounded."""

import marshal
import math
import sqlite3
import tempfile
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import closing
from itertools import groupby
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple, TypeAlias

from pyoxigraph import Literal, NamedNode, Quad, Triple

from collab.parallel import batches, map_on_cores
from collab.text import clean
from collab.translate.terms import POSITION, as_term, expand

NODE = "<"
"""Stands in place of the language of a value that is not a literal."""

_STRING = NamedNode(expand("xsd:string"))
_SCHEMA = """
    PRAGMA page_size = 16384;
    PRAGMA journal_mode = OFF;
    PRAGMA cache_size = -16000;
    CREATE TABLE said (subject TEXT, position REAL, identifier TEXT, agents BLOB, start INT, size INT);
    CREATE TABLE typed (kind TEXT, subject TEXT, PRIMARY KEY (kind, subject)) WITHOUT ROWID;
    CREATE TABLE holds (cluster TEXT, record TEXT, UNIQUE (cluster, record));
"""
_RECORDS = """
    SELECT record, identifier, agents, start, size FROM holds LEFT JOIN said ON subject = record
    WHERE cluster = ?
    ORDER BY (SELECT min(position) FROM said WHERE subject = record), holds.rowid, start
"""


class PropertyValues(dict[str, list[tuple[str, str]]]):
    """The statements about one subject: for each predicate, a list of (value, language)."""

    def texts(self, predicate: str) -> list[tuple[str, str]]:
        return list(dict.fromkeys([(clean(value), language) for value, language in self.get(predicate, ())]))

    def all(self, predicate: str) -> list[str]:
        return list(dict.fromkeys([clean(value) for value, _ in self.get(predicate, ())]))

    def first(self, predicate: str) -> str:
        return next(iter(self.all(predicate)), "")

    def one(self, predicate: str) -> str:
        """The only value, or an empty text. Raises ValueError if there are several."""
        values = self.get(predicate)
        if not values:
            return ""
        if len(values) > 1 and len(distinct := self.all(predicate)) > 1:
            examples = f"{distinct[0][:40]!r} and {distinct[1][:40]!r}"
            raise ValueError(f"it may have one {predicate}, but has {len(distinct)}, such as {examples}")
        return clean(values[0][0])

    def position(self) -> float:
        """The subject's `schema:position`, for sorting. One that has none goes last."""
        return _position(self)


SpooledRecord: TypeAlias = tuple[str, str, dict[str, list[bytes]]]
"""A record's IRI and identifier, and what is said of it and of each of its agents, for `unpacked`."""
Description: TypeAlias = tuple[str, dict[str, list[tuple[str, str]]]]
"""A subject with some of its statements, as in `PropertyValues`."""


class _Rows(NamedTuple):
    """What some descriptions add to each table, and to the file. The last two of `said` are a place there."""

    said: list[tuple[str, float, str, bytes | None, int, int]]
    typed: list[tuple[str, str]]
    holds: list[tuple[str, str]]
    statements: bytearray


class RdfSpool:
    """A temporary file of statements, with a SQLite database to find them by.

    `predicates` and `kinds` map the IRIs of properties and of classes to short names. Another property is
    stored under its term, if its value is an IRI or a string. `agent_terms` lead from a record to its agents.
    """

    def __init__(
        self, predicates: Mapping[str, str], kinds: Mapping[str, str], agent_terms: Collection[str]
    ) -> None:
        self._predicates = {**predicates, expand("rdf:type"): "rdf:type"}
        self._kinds, self._agent_terms = kinds, agent_terms
        # An empty name makes a private file that SQLite deletes, even if the process is killed.
        self._database = sqlite3.connect("", check_same_thread=False)
        self._database.executescript(_SCHEMA)
        self._file = tempfile.TemporaryFile()  # noqa: SIM115

    def close(self) -> None:
        self._database.close()
        self._file.close()

    def fill(self, quads: Iterable[Quad]) -> None:
        self._insert(map(self._rows, batches(self._descriptions(quads), 100)))

    def fill_on_cores(self, read: Callable[[bytes], Iterable[Description]], slices: Iterable[bytes]) -> None:
        with closing(map_on_cores(lambda each: self._rows(read(each)), slices)) as rows:
            self._insert(rows)

    def name_of(self, predicate: str, value: object) -> str:
        """What a statement is stored under, or an empty text if it is not kept."""
        if name := self._predicates.get(predicate):
            return name
        is_string = isinstance(value, Literal) and (value.language or value.datatype == _STRING)
        return as_term(predicate) if is_string or isinstance(value, NamedNode) else ""

    def _descriptions(self, quads: Iterable[Quad]) -> Iterator[Description]:
        for subject, statements in groupby(quads, attrgetter("subject")):
            said: dict[str, list[tuple[str, str]]] = {}
            for quad in statements:
                value: Any = quad.object
                if type(value) is not Triple and (name := self.name_of(quad.predicate.value, value)):
                    language = value.language or "" if type(value) is Literal else NODE
                    said.setdefault(name, []).append((value.value, language))
            yield subject.value, said

    def _rows(self, descriptions: Iterable[Description]) -> _Rows:
        rows = _Rows([], [], [], bytearray())
        for subject, said in descriptions:
            for iri, _ in said.pop("rdf:type", ()):
                if iri in self._kinds:
                    rows.typed.append((self._kinds[iri], subject))
            if "owl:deprecated" in said:
                rows.typed.append(("owl:deprecated", subject))
            if "hasRecord" in said:
                rows.holds.extend((subject, record) for record, _ in said.pop("hasRecord"))
            if said:
                identifier = clean(said["identifier"][0][0]) if "identifier" in said else ""
                agents = {clean(node) for term in self._agent_terms if term in said for node, _ in said[term]}
                mentioned, packed = marshal.dumps(agents) if agents else None, marshal.dumps(said)
                rows.said.append(
                    (subject, _position(said), identifier, mentioned, len(rows.statements), len(packed))
                )
                rows.statements.extend(packed)
        return rows

    def _insert(self, batches_of_rows: Iterable[_Rows]) -> None:
        insert = self._database.executemany
        for rows in batches_of_rows:
            insert(f"INSERT INTO said VALUES (?, ?, ?, ?, ? + {self._file.tell()}, ?)", rows.said)
            insert("INSERT OR IGNORE INTO typed VALUES (?, ?)", rows.typed)
            insert("INSERT OR IGNORE INTO holds VALUES (?, ?)", rows.holds)
            self._file.write(rows.statements)
        self._database.execute("CREATE INDEX said_of ON said (subject, position)")

    def about(self, subject: str) -> PropertyValues:
        return unpacked(self._packed(subject))

    def _packed(self, subject: str) -> list[bytes]:
        places = self._database.execute("SELECT start, size FROM said WHERE subject = ?", (subject,))
        return [self._read(start, size) for start, size in sorted(places)]

    def _read(self, start: int, size: int) -> bytes:
        self._file.seek(start)
        return self._file.read(size)

    def subjects(self, kind: str) -> Iterator[str]:
        """The subjects of one of the `kinds`. The kind `owl:deprecated` gives those with that annotation."""
        return self._column("SELECT subject FROM typed WHERE kind = ?", kind)

    def records_of(self, cluster: str) -> Iterator[SpooledRecord]:
        for iri, rows in groupby(self._database.execute(_RECORDS, (cluster,)), itemgetter(0)):
            identifier, agents, packed = "", set(), []
            for _, stated, mentioned, start, size in rows:
                identifier = identifier or stated or ""
                if size:
                    packed.append(self._read(start, size))
                if mentioned:
                    agents |= marshal.loads(mentioned)
            yield iri, identifier, {agent: self._packed(agent) for agent in agents} | {iri: packed}

    def clusters_with_records(self) -> Iterator[str]:
        return self._column("SELECT DISTINCT cluster FROM holds")

    def record_count(self) -> int:
        return int(self._database.execute("SELECT count(*) FROM holds").fetchone()[0])

    def records_in_two_clusters(self) -> Iterator[str]:
        return self._column("SELECT record FROM holds GROUP BY record HAVING count(*) > 1")

    def records_in_no_cluster(self) -> Iterator[str]:
        return self._column("SELECT subject FROM typed WHERE kind = 'record' EXCEPT SELECT record FROM holds")

    def _column(self, query: str, *arguments: str) -> Iterator[str]:
        return (row[0] for row in self._database.execute(query, arguments))


def unpacked(rows: list[bytes]) -> PropertyValues:
    said = PropertyValues(marshal.loads(rows[0]) if rows else ())
    for statements in rows[1:]:
        for predicate, values in marshal.loads(statements).items():
            said.setdefault(predicate, []).extend(values)
    return said


def _position(said: Mapping[str, list[tuple[str, str]]]) -> float:
    text = said[POSITION][0][0] if POSITION in said else ""
    return float(text) if text.isdecimal() else math.inf
