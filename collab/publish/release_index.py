"""A release as one SQLite file, written once and then only read.

Records are numbered in document order, so those in and beneath a cluster are one range of numbers.
"""

import hashlib
import re
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from collab import fulltext
from collab.file_uris import file_uri
from collab.kb.ontology import Cluster, Header, Imprint, Part, Retired
from collab.kb.personal_details import without_personal_details
from collab.kb.record import Record
from collab.kb.value import Value
from collab.metadata import language_tag
from collab.parallel import batches, map_on_cores
from collab.text import fold
from collab.translate import concepts
from collab.translate.dspace_paths import SubjectPath, subject_paths
from collab.translate.one_pass import TREE_PARTS
from collab.translate.scheme_terms import Version, language_of
from collab.translate.skos_writer import is_bare_top

_SCHEMA = """
CREATE TABLE summary (body TEXT);
CREATE TABLE clusters (number INTEGER PRIMARY KEY, id TEXT, own INTEGER, whole INTEGER, body TEXT);
CREATE TABLE retired (body TEXT);
CREATE TABLE names (name TEXT, cluster INTEGER, PRIMARY KEY (name, cluster)) WITHOUT ROWID;
CREATE VIRTUAL TABLE cluster_words USING fts5(labels, names, notes, content='', prefix='3');
CREATE TABLE years (cluster TEXT, year INTEGER, count INTEGER, PRIMARY KEY (cluster, year)) WITHOUT ROWID;
CREATE TABLE records (
    number INTEGER PRIMARY KEY, identifier TEXT UNIQUE, cluster TEXT, digest BLOB, amended TEXT, title TEXT,
    year INTEGER
);
CREATE INDEX by_year ON records (year);
CREATE TABLE bodies (number INTEGER PRIMARY KEY, body TEXT, as_agreed TEXT);
"""
_FOUND_CLUSTERS = """
    WITH found (number, rank) AS (
        SELECT cluster, 0 FROM names WHERE name = ?1
        UNION ALL SELECT rowid, 1 FROM cluster_words WHERE cluster_words MATCH 'labels: (' || ?2 || ')'
        UNION ALL SELECT rowid, 2 FROM cluster_words WHERE cluster_words MATCH 'names: (' || ?2 || ')'
        UNION ALL SELECT rowid, 3 FROM cluster_words WHERE cluster_words MATCH ?2
    )
    SELECT id FROM found JOIN clusters USING (number) GROUP BY number ORDER BY min(rank), whole DESC, number
"""
_RECORDS_AT_ONCE = 200
_MAX_WORDS = 12
_MAX_REPOSITORIES = 5
_SITE = re.compile(r"https?://(?!hdl\.handle\.net|(?:dx\.)?doi\.org|localhost)[\w.-]+(?::\d+)?(?=[/?]|$)")
_YEAR = re.compile("[12][0-9]{3}")


class ReleaseInfo(Value):
    """A release's number and time, with the settings that its review had when its RDF was made."""

    title: str
    base: str
    imprint: Imprint = Imprint()
    subgroup: str = ""
    """Empty for a release of the whole review."""
    number: int
    """0 for a review's first draft."""
    at: datetime
    tree_agreed: datetime | None = None

    @property
    def version(self) -> Version:
        modified = (self.tree_agreed or self.at).date()
        return Version.of(self.base, self.subgroup, self.number, modified, self.at.date())


class ReleasedRecord(NamedTuple):
    number: int
    cluster: str
    amended: list[str]
    """The fields that the review changed."""
    record: Record


class RecordDigest(NamedTuple):
    """Enough of a record to tell whether it has changed, without reading it."""

    number: int
    identifier: str
    cluster: str
    digest: bytes
    title: str


class _Summary(Value):
    about: ReleaseInfo
    header: Header
    language: str
    repositories: list[str]


@dataclass
class Branch:
    """A cluster, with its children and the numbers of its records."""

    cluster: Cluster
    own: range
    """The numbers of its own records."""
    whole: range
    """The numbers of its own records and of those beneath it."""
    children: list[str] = field(default_factory=list)
    further_children: list[str] = field(default_factory=list)
    """Those that have it as a further parent."""
    replaces: list[str] = field(default_factory=list)
    """The retired clusters that lead to it."""


class _Row(NamedTuple):
    """A record, ready to be inserted and counted."""

    number: int
    identifier: str
    cluster: str
    digest: bytes
    amended: str
    title: str
    year: int
    body: str
    as_agreed: str | None
    languages: tuple[str, ...]
    site: str


def write_index(
    parts: Iterable[Any],
    about: ReleaseInfo,
    amended: Mapping[str, Collection[str]],
    path: Path,
    record_of: Callable[[Any], Record] = lambda record: record,
) -> None:
    """`parts` may hold, for each record, something cheaper to pickle that `record_of` makes it from."""
    outline: list[Part] = []

    def placed() -> Iterator[tuple[str, Any]]:
        cluster = ""
        for part in parts:
            if type(part) in TREE_PARTS:
                outline.append(part)
                cluster = part.id if isinstance(part, Cluster) else ""
            else:
                yield cluster, part

    def rows_of(batch: list[tuple[int, tuple[str, Any]]]) -> list[_Row]:
        return [_row(record_of(each), number, cluster, about, amended) for number, (cluster, each) in batch]

    years: dict[str, Counter[int]] = defaultdict(Counter)
    languages, sites, number = Counter[str](), Counter[str](), 0
    with new_database(path, _SCHEMA) as database:
        for rows in map_on_cores(rows_of, batches(enumerate(placed()), _RECORDS_AT_ONCE)):
            database.executemany(
                "INSERT INTO records VALUES (?, ?, ?, ?, ?, ?, ?)", (row[:7] for row in rows)
            )
            bodies = ((row.number, row.body, row.as_agreed) for row in rows)
            database.executemany("INSERT INTO bodies VALUES (?, ?, ?)", bodies)
            number += len(rows)
            languages.update(row.languages[0] for row in rows if row.languages)
            sites.update(row.site for row in rows if row.site)
            for row in rows:
                years[row.cluster][row.year] += 1
        header = outline[0]
        assert isinstance(header, Header)
        header = header if about.imprint == Imprint() else header.but(imprint=about.imprint)
        # A scheme's labels were not made from the records, and need not be in their language.
        is_drafted = not header.iri and header.global_support != "0"
        commonest = next((language_tag(code) for code, n in languages.items() if 2 * n > number), "")
        summary = _Summary(
            about=about,
            header=header,
            language=language_of(header) or (commonest if is_drafted else ""),
            repositories=[f"{site}/" for site, n in sites.most_common(_MAX_REPOSITORIES) if 20 * n >= number],
        )
        database.execute("INSERT INTO summary VALUES (?)", (summary.model_dump_json(),))
        _insert_tree(database, outline, years)


def _row(
    agreed: Record, number: int, cluster: str, about: ReleaseInfo, amended: Mapping[str, Collection[str]]
) -> _Row:
    record = without_personal_details(agreed)
    body = record.model_dump_json(exclude_defaults=True)
    site = _SITE.match(record.provider) or _SITE.match(record.url)
    return _Row(
        number=number,
        identifier=record.identifier,
        cluster=cluster,
        digest=hashlib.blake2b(body.encode(), digest_size=12).digest(),
        amended=" ".join(amended.get(record.identifier, ())),
        title=record.title,
        year=_year(record, about.at.year),
        body=body,
        as_agreed=None if record is agreed else agreed.model_dump_json(exclude_defaults=True),
        languages=record.languages,
        site=site[0] if site else "",
    )


def _insert_tree(database: sqlite3.Connection, outline: list[Part], years: dict[str, Counter[int]]) -> None:
    """`years` counts each cluster's own records by year, with 0 for none."""
    clusters = [part for part in outline if isinstance(part, Cluster)]
    retired = {part.id: part for part in outline if isinstance(part, Retired)}
    own = {cluster.id: years[cluster.id].total() for cluster in clusters}
    for cluster in reversed(clusters):
        years[cluster.parent or ""].update(years[cluster.id])
    rows = ((id, year, count) for id in years for year, count in years[id].items() if year)
    database.executemany("INSERT INTO years VALUES (?, ?, ?)", rows)
    database.executemany(
        "INSERT INTO retired VALUES (?)", [(each.model_dump_json(),) for each in retired.values()]
    )
    former: dict[str | None, list[Retired]] = defaultdict(list)
    for id, heir in concepts.replacements(retired, clusters[0]).items():
        former[heir].append(retired[id])
    for number, cluster in enumerate(clusters):
        row = number, cluster.id, own[cluster.id], years[cluster.id].total(), cluster.model_dump_json()
        database.execute("INSERT INTO clusters VALUES (?, ?, ?, ?, ?)", row)
        if is_bare_top(cluster):
            continue
        described: list[Cluster | Retired] = [cluster, *former[cluster.id]]
        names = [fold(name) for each in described for name in fulltext.names_of(each)]
        exact = {*names, *(fold(each.iri) for each in described if each.iri)}
        database.executemany("INSERT INTO names VALUES (?, ?)", [(name, number) for name in exact])
        columns = (
            [cluster.label, *cluster.labels.values()],
            names,
            [cluster.definition, *cluster.scope_notes.values()],
        )
        words = number, *(fold(" ".join(column)) for column in columns)
        database.execute("INSERT INTO cluster_words (rowid, labels, names, notes) VALUES (?, ?, ?, ?)", words)


def _year(record: Record, this_year: int) -> int:
    """0 if it has none, or one that must be a slip."""
    found = _YEAR.match(record.published or record.defended)
    return int(found[0]) if found and int(found[0]) <= this_year + 1 else 0


class ReleaseIndex:
    """Reads a release's file. Its records come without e-mail addresses and identity numbers.

    The tree is kept in memory. Each query opens the file, so any thread may call.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        summary = _Summary.model_validate_json(next(select(path, "SELECT body FROM summary"))[0])
        self.about, self.header = summary.about, summary.header
        self.language = summary.language
        """That of the labels. If the review stated none, that of most of the records they were made from."""
        self.repositories = summary.repositories
        """The sites that the records came from, the largest first."""
        self.branches: dict[str, Branch] = {}
        self.size = 0
        for own, whole, body in select(path, "SELECT own, whole, body FROM clusters ORDER BY number"):
            cluster, start = Cluster.model_validate_json(body), self.size
            self.branches[cluster.id] = Branch(
                cluster, range(start, start + own), range(start, start + whole)
            )
            self.size += own
        clusters = [branch.cluster for branch in self.branches.values()]
        for cluster in clusters:
            if cluster.parent:
                self.branches[cluster.parent].children.append(cluster.id)
            for parent in cluster.further_parents:
                self.branches[parent].further_children.append(cluster.id)
        self.top = None if clusters[0].level else self.branches[clusters[0].id]
        self.main_subjects = [cluster.id for cluster in clusters if cluster.level == 1]
        retired = (Retired.model_validate_json(body) for (body,) in select(path, "SELECT body FROM retired"))
        self.retired = {each.id: each for each in retired}
        self.replacements = concepts.replacements(self.retired, clusters[0])
        for id, heir in self.replacements.items():
            if heir:
                self.branches[heir].replaces.append(id)
        self.iris = concepts.ConceptIris(
            self.about.base, self.header.iri, [*clusters, *self.retired.values()]
        )

    # The tree.

    @cached_property
    def translations(self) -> set[str]:
        """The languages that any label is translated into."""
        return {tag for branch in self.branches.values() for tag in branch.cluster.labels}

    @cached_property
    def dspace_paths(self) -> dict[str, SubjectPath]:
        """Each cluster's path in the release's DSpace vocabulary."""
        return subject_paths((branch.cluster for branch in self.branches.values()), self.language)

    def lineage(self, cluster: str | None) -> list[Cluster]:
        """A cluster's ancestors from the top down, and then the cluster."""
        line = []
        while cluster:
            line.append(self.branches[cluster].cluster)
            cluster = line[-1].parent
        return line[::-1]

    def label(self, id: str, language: str = "") -> str:
        """What to call a cluster, living or retired."""
        if id in self.retired:
            return concepts.label_in(self.retired[id], language) or id
        cluster = self.branches[id].cluster
        return concepts.label_in(cluster, language) or (id if cluster.level else self.about.title)

    def term(self, id: str, language: str = "") -> str:
        """A living cluster's label without what it repeats of its parent's."""
        cluster = self.branches[id].cluster
        parent = self.branches[cluster.parent].cluster if cluster.parent and cluster.level > 1 else None
        return concepts.term_in(cluster, parent, language, own_names=self.header.own_names) or self.label(id)

    def terms(self, id: str, language: str = "") -> list[str]:
        """The path to a living cluster, from its main subject down. Empty for the top."""
        return [self.term(each.id, language) for each in self.lineage(id) if each.level]

    def heading(self, id: str, language: str = "") -> str:
        """What to call a living cluster away from its parent: `Agua — Riego`."""
        path = " — ".join(self.terms(id, language)) if self.header.own_names else ""
        return path or self.label(id, language)

    def outline(self) -> list[Part]:
        """The ontology without its records."""
        return [self.header, *(branch.cluster for branch in self.branches.values()), *self.retired.values()]

    def search_clusters(self, typed: str) -> list[str]:
        """The ids of the clusters with that very name, then those with every word in a label, name or note.

        Among equals the largest come first. The name of a retired cluster finds its replacement.
        """
        if not (terms := fts5_query(typed)):
            return []
        return [id for (id,) in select(self.path, _FOUND_CLUSTERS, fold(typed.strip()), terms)]

    # The records.

    def parts(self) -> Iterator[Part]:
        everything = self.everything()
        for part in self.outline():
            yield part
            if isinstance(part, Cluster):
                yield from (next(everything).record for _ in self.branches[part.id].own)

    def everything(self, *, as_agreed: bool = False) -> Iterator[ReleasedRecord]:
        """`as_agreed` leaves personal details in, for what goes back to the records' own repository."""
        return self._records_where(
            "ORDER BY number", body="coalesce(as_agreed, body)" if as_agreed else "body"
        )

    def listing(self) -> Iterator[RecordDigest]:
        query = "SELECT number, identifier, cluster, digest, title FROM records ORDER BY number"
        return map(RecordDigest._make, select(self.path, query))

    def find(self, identifier: str) -> ReleasedRecord | None:
        found = list(self._records_where("WHERE identifier = ?", identifier))
        return found[0] if found else None

    def read(self, numbers: Sequence[int]) -> list[ReleasedRecord]:
        """A page of records, in the order asked."""
        found = self._records_where(f"WHERE number IN ({', '.join('?' * len(numbers))})", *numbers)
        by_number = {released.number: released for released in found}
        return [by_number[number] for number in numbers]

    def by_year(self, cluster: str = "") -> dict[int, int]:
        """How many of the records in and beneath a cluster, or of all, are of each year."""
        return dict(select(self.path, "SELECT year, count FROM years WHERE cluster = ?", cluster))

    def of_years(self, years: range, within: range) -> list[int]:
        """The numbers of the records that were published in some years."""
        query = "SELECT number FROM records WHERE year >= ? AND year < ? AND number >= ? AND number < ?"
        given = years.start, years.stop, within.start, within.stop
        return sorted(number for (number,) in select(self.path, query, *given))

    def _records_where(self, condition: str, *values: object, body: str = "body") -> Iterator[ReleasedRecord]:
        query = f"SELECT number, cluster, amended, {body} FROM records JOIN bodies USING (number) {condition}"
        for number, cluster, amended, text in select(self.path, query, *values):
            yield ReleasedRecord(number, cluster, amended.split(), Record.model_validate_json(text))


@contextmanager
def new_database(path: Path, schema: str) -> Iterator[sqlite3.Connection]:
    """Fill a new SQLite file. It needs no journal, since an unfinished file is thrown away."""
    try:
        with closing(sqlite3.connect(path)) as database, database:
            database.executescript(f"PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; {schema}")
            yield database
    except sqlite3.OperationalError as error:
        raise OSError(f"{path.name} cannot be written: {error}") from error


def select(path: Path, query: str, *values: object) -> Iterator[Any]:
    address = f"{file_uri(path.absolute())}?mode=ro&immutable=1"
    with closing(sqlite3.connect(address, uri=True, check_same_thread=False)) as database:
        yield from database.execute(query, values)


def fts5_query(typed: str) -> str:
    """Asks for every word. One or two letters begin so many words that they stand only for themselves."""
    words = list(dict.fromkeys(fulltext.words(typed)))[:_MAX_WORDS]
    return " ".join(fulltext.fts5_term(word, prefix=len(word) > 2) for word in words)
