"""The full-text index of records: FTS5 in SQLite, text search vectors in PostgreSQL."""

from collections.abc import AsyncGenerator, Sequence
from typing import Any

from sqlalchemy import BigInteger, Executable, Text, cast, column, func, insert, or_, select, table, text

from collab.fulltext import ANYWHERE, FIELDS, fts5_term
from collab.store import sqlite
from collab.store.database import Database

_index = table("record_search", column("rowid", BigInteger), *map(column, FIELDS))

_PAGES_PER_MERGE = 200
_WORDS_BY_FIELD = ", ".join(f"group_concat(term, ' ') FILTER (WHERE col = '{field}')" for field in FIELDS)

UNINDEX = text(
    f"INSERT INTO record_search (record_search, rowid, {', '.join(FIELDS)}) "
    f"VALUES ('delete', :rowid, {', '.join(f':{field}' for field in FIELDS)})"
)
"""For SQLite, with a row of `indexed_words`. In PostgreSQL the words go with the record."""


def index_statement(is_sqlite: bool) -> Executable:
    """The statement that indexes a record.

    It takes a `rowid`, which is the record's key, and each of `FIELDS`.
    """
    if is_sqlite:
        return insert(_index)
    vectors = ", ".join(f"array_to_tsvector(string_to_array(:{field}, ' '))" for field in FIELDS)
    return text(f"INSERT INTO record_search (rowid, {', '.join(FIELDS)}) VALUES (:rowid, {vectors})")


async def indexed_words(
    database: Database, lot: str, at_once: int
) -> AsyncGenerator[list[dict[str, Any]], None]:
    """What SQLite's index has of each record of a lot, a page at a time.

    To remove a record it must be given the very words that it indexed, which `searchable` may not give again.
    """
    async with sqlite.connected(database.address) as connection:
        await connection.execute(
            "CREATE VIRTUAL TABLE temp.words USING fts5vocab(main, record_search, instance)"
        )
        await connection.execute(
            f"CREATE TEMP TABLE wanted AS SELECT doc, {_WORDS_BY_FIELD} FROM temp.words "
            "WHERE doc IN (SELECT key FROM records WHERE lot = ?) GROUP BY doc",
            [lot],
        )
        async with connection.execute("SELECT * FROM temp.wanted") as cursor:
            while rows := await cursor.fetchmany(at_once):
                yield [dict(zip(("rowid", *FIELDS), row, strict=True)) for row in rows]


async def compact(database: Database) -> None:
    """Merge SQLite's index into one piece, a little at a time. Until then it keeps deleted records' words."""
    merge = text("INSERT INTO record_search (record_search, rank) VALUES ('merge', :pages)")
    # A negative number begins a merge of everything, and one that changes fewer than two rows is the last.
    pages, changes = -_PAGES_PER_MERGE, 2
    while changes >= 2:
        async with database.transaction() as connection:
            before = (await connection.execute(select(func.total_changes()))).scalar_one()
            await connection.execute(merge, {"pages": pages})
            changes = (await connection.execute(select(func.total_changes()))).scalar_one() - before
        pages = _PAGES_PER_MERGE


def search_query(is_sqlite: bool, keys: range, terms: Sequence[tuple[str, str]]) -> Executable:
    """The query for those of the keys whose records have all the terms.

    They come as one text, with commas between them, since making a row of each would hold up the server.
    """
    conditions: list[Any]
    if is_sqlite:
        phrases = (("" if field == ANYWHERE else f"{field}:") + fts5_term(word) for field, word in terms)
        conditions = [column("record_search").op("MATCH")(" AND ".join(phrases))]
    else:
        conditions = [
            or_(
                *(_index.c[name].bool_op("@@")(_prefix(word)) for name in FIELDS if field in (name, ANYWHERE))
            )
            for field, word in terms
        ]
    found = func.aggregate_strings(cast(_index.c.rowid, Text), ",")
    return select(found).where(*conditions, _index.c.rowid >= keys.start, _index.c.rowid < keys.stop)


def _prefix(word: str) -> Any:
    from sqlalchemy.dialects.postgresql import TSQUERY  # A server on SQLite starts without the dialect.

    return cast(f"'{word}':*", TSQUERY)
