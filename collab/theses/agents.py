"""The individuals for the people, organisations and programmes that records name, each made once."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import lru_cache
from itertools import groupby
from operator import itemgetter

from pyoxigraph import Literal, NamedNode, Triple

from collab.kb.record import Agent
from collab.text import fold
from collab.theses.namespaces import individual, iri_node, literal, mint, name_key, term, triples_of

# A person's name has its comma before any such word, as in "Williams, Bev, Faculty of Nursing".
_BODY = re.compile(
    r"[^,(]*\b(universi|institut|facul[td]|minist[er]|college\b|collaboration\b|consorti|fundac|foundation)"
)
_UNIVERSITY = re.compile(r"universi")
_IN_BRACKETS = re.compile(r"\(([^()]{3,})\)\W*$")
_ROLE_OR_DATE = re.compile(
    r"\d{4}|supervisor|advis[eo]r|examiner|\bchair|^external$|^(co)?(director|tutor|orientador)"
)

_SCHEMA = """
PRAGMA journal_mode = OFF;
CREATE TABLE individuals (number INTEGER PRIMARY KEY, iri TEXT UNIQUE, name BLOB);
CREATE TABLE facts (individual INTEGER, predicate TEXT, value TEXT, is_text INTEGER);
CREATE TABLE links (subject INTEGER, predicate TEXT, value INTEGER, PRIMARY KEY (subject, predicate, value))
    WITHOUT ROWID;
"""
_ALL_FACTS = """
    SELECT iri, name, predicate, value, is_text FROM facts JOIN individuals ON number = individual
    ORDER BY individual, facts.rowid
"""
_MAX_CACHED = 20_000
_MAX_WAITING_FACTS = 5000


def is_organisation(agent: Agent) -> bool:
    return "//ror.org/" in agent.iri or _BODY.match(fold(agent.name)) is not None


def affiliation_of(teacher: Agent) -> str:
    """The teacher's affiliation, or else what is in brackets after the name, as is the custom in ETD-MS."""
    brackets = _IN_BRACKETS.search(teacher.name)
    if teacher.affiliation or not brackets:
        return teacher.affiliation
    parts = (part.strip() for part in brackets[1].split(","))
    return ", ".join(part for part in parts if part and not _ROLE_OR_DATE.search(fold(part)))


class Directory:
    """Collects the facts about each individual from all the records, to be written together at the end.

    They are kept in a database, since records name more people than there are records.
    """

    def __init__(self, base: str, database: sqlite3.Connection) -> None:
        self.base, self._database = base, database
        self._waiting: dict[tuple[int, str, str, bool], None] = {}
        self._stored = lru_cache(_MAX_CACHED)(self._read)

    def agent(self, agent: Agent, kind: str) -> NamedNode:
        """The individual for an agent.

        Agents are the same if they have the same IRI or, with none, the same name.
        """
        authority = re.sub(r"^https?://(www\.)?", "", agent.iri.strip()).rstrip("/")
        key = ("iri", authority) if authority else ("name", name_key(agent.name))
        # Organisations have IRIs of their own, since nothing may be both one and a person.
        node = mint(self.base, "organisation" if kind == "foaf:Organization" else "agent", *key)
        self._enter(node, agent.name, kind)
        if agent.name != self.name(node) and (other_name := literal(agent.name)):
            self.add(node, "skos:altLabel", other_name)
        if same := iri_node(agent.iri):
            self.add(node, "schema:sameAs", same)
        return node

    def organisation(
        self, name: str, provider: str, kind: str = "schema:EducationalOrganization"
    ) -> NamedNode:
        """The individual for an organisation.

        Except for a university, each repository has its own "Chemistry".
        """
        scope = () if _UNIVERSITY.search(fold(name)) else (provider,)
        return self._enter(mint(self.base, "organisation", "name", name_key(name), *scope), name, kind)

    def programme(self, name: str, organisation: NamedNode | None) -> NamedNode:
        node = mint(self.base, "programme", name_key(name), self.name(organisation) if organisation else "")
        self._enter(node, name, "onto:AcademicProgram")
        if organisation:
            self.add(node, "onto:isOfferedBy", organisation)
        return node

    def name(self, node: NamedNode) -> str:
        return self._stored(node)[1]

    def add(self, node: NamedNode, predicate: str, value: NamedNode | Literal) -> None:
        self._keep(node, predicate, value.value, is_text=isinstance(value, Literal))

    def add_one_way(self, node: NamedNode, predicate: str, value: NamedNode) -> bool:
        """Add the value of an asymmetric property. False, and not added, if it holds the other way round."""
        query = "SELECT 1 FROM links WHERE subject = ? AND predicate = ? AND value = ?"
        if self._database.execute(query, (self._number(value), predicate, self._number(node))).fetchone():
            return False
        self._link(node, predicate, value)
        return True

    def add_only(self, node: NamedNode, predicate: str, value: NamedNode) -> NamedNode:
        """Add the value of a functional property, unless it has one. Return the value that is kept."""
        query = "SELECT iri FROM links JOIN individuals ON number = value WHERE subject = ? AND predicate = ?"
        if first := self._database.execute(query, (self._number(node), predicate)).fetchone():
            return NamedNode(first[0])
        self._link(node, predicate, value)
        return value

    def triples(self) -> Iterator[Triple]:
        self._store_waiting()
        for (iri, name), rows in groupby(self._database.execute(_ALL_FACTS), itemgetter(0, 1)):
            node, label = NamedNode(iri), literal(name.decode(errors="surrogatepass"))
            facts = dict.fromkeys(row[2:] for row in rows)
            classes = [value for predicate, value, _ in facts if predicate == "rdf:type"]
            yield from individual(node, *classes)
            yield from triples_of(node, "rdfs:label", label)
            if "onto:AcademicProgram" not in classes:
                yield from triples_of(node, "foaf:name", label)
            for predicate, value, is_text in facts:
                if predicate != "rdf:type":
                    yield Triple(node, term(predicate), Literal(value) if is_text else NamedNode(value))

    def _enter(self, node: NamedNode, name: str, kind: str) -> NamedNode:
        row = node.value, name.encode(errors="surrogatepass")
        self._database.execute("INSERT OR IGNORE INTO individuals (iri, name) VALUES (?, ?)", row)
        if kind in ("onto:Student", "onto:Teacher"):
            self._keep(node, "rdf:type", "foaf:Person")  # Stated, since SPARQL stores do not infer it.
        self._keep(node, "rdf:type", kind)
        return node

    def _link(self, node: NamedNode, predicate: str, value: NamedNode) -> None:
        """Add a fact that a later one may contradict, where it can be looked up."""
        row = self._number(node), predicate, self._number(value)
        self._database.execute("INSERT OR IGNORE INTO links VALUES (?, ?, ?)", row)
        self.add(node, predicate, value)

    def _keep(self, node: NamedNode, predicate: str, value: str, *, is_text: bool = False) -> None:
        self._waiting[self._number(node), predicate, value, is_text] = None
        if len(self._waiting) == _MAX_WAITING_FACTS:
            self._store_waiting()

    def _store_waiting(self) -> None:
        self._database.executemany("INSERT INTO facts VALUES (?, ?, ?, ?)", self._waiting)
        self._waiting.clear()

    def _number(self, node: NamedNode) -> int:
        return self._stored(node)[0]

    def _read(self, node: NamedNode) -> tuple[int, str]:
        query = "SELECT number, name FROM individuals WHERE iri = ?"
        number, name = self._database.execute(query, (node.value,)).fetchone()
        return number, name.decode(errors="surrogatepass")


@contextmanager
def new_directory(base: str) -> Iterator[Directory]:
    """An empty one in the temporary folder. Its individuals' IRIs start with `base`."""
    try:
        with closing(sqlite3.connect("")) as database:
            database.executescript(_SCHEMA)
            yield Directory(base, database)
    except sqlite3.OperationalError as error:
        raise OSError(f"the temporary folder cannot hold the records' people: {error}") from error
