"""A small invented release."""

from datetime import UTC, datetime

from collab.kb.ontology import Cluster, Header, Link, Retired
from collab.kb.record import Agent, Record
from collab.publish.record_search import RecordSearch, write_words
from collab.publish.release_index import ReleaseIndex, ReleaseInfo, write_index

BASE = "https://example.org/id/sea/"
HOSTILE = '<script>alert("x")</script> & =1'


def day(number):
    return datetime(2026, 3, number, 12, tzinfo=UTC)


def thesis(number, title, **fields):
    given = {
        "identifier": f"oai:t:{number}",
        "title": title,
        "url": f"https://example.org/handle/9/{number}",
        "provider": "https://example.org/oai",
        "creators": [f"Luna {number}, Ada"],
        "contributors": [Agent(name="Soto, Luis", role="advisor", affiliation="Universidad del Mar")],
        "keywords": ["mar"],
        "languages": ["spa"],
        "published": "2024",
        "driver_type": "masterThesis",
    }
    return Record(**given | fields)


PARTS = [
    Header(date="2026-03-01", global_support="10", cluster_support="25"),
    Cluster(id="c1", label="Biología", parent=None, level=1, labels={"en": "Biology"}, definition="La vida"),
    thesis(1, "La célula", abstracts=["Los arrecifes, de pasada"]),
    Cluster(id="c2", label="Biología marina", parent="c1", level=2),
    thesis(2, "Arrecifes del Caribe"),
    thesis(3, "Manglares"),
    Cluster(id="c10", label=HOSTILE, parent=None, level=1, links=[Link(iri="javascript:alert(1)")]),
    thesis(4, HOSTILE, identifier="plain 4", url="javascript:alert(1)", abstracts=["Arrecifes"]),
    Retired(id="c3", label="Costas", successor="c2"),
]


def indexed(parts, path, number=1, amended=None):
    write_index(
        parts, ReleaseInfo(title="El mar", base=BASE, number=number, at=day(number)), amended or {}, path
    )
    return ReleaseIndex(path)


def words_of(index):
    if not (words := index.path.with_suffix(".words")).exists():
        write_words(index.path, words)
    return RecordSearch(index, words)


def next_release(path):
    """Record 1 is amended, 2 stays, 3 is removed, 4 is moved and 5 is new. `c2` is renamed."""
    header, c1, r1, c2, r2, _, c10, r4, retired = PARTS
    amended = r1.but(title="La célula viva", datestamp="2031-01-01")
    parts = [header, c1, amended, c2.but(label="Mares"), r2, r4, c10]
    return indexed([*parts, thesis(5, "Mareas"), retired], path, 2)
