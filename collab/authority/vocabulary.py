"""A vocabulary with its index: an SQLite database that is searched in memory and saved as one file.

The index only proposes labels; the scorer ranks them. Labels are numbered from the shortest up, so the
first that hold a search's words are those with the fewest others, and a search can stop at a few.
"""

import json
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Self

from collab.authority.entries import Entry, Kind, Label, Match
from collab.authority.scoring import LEAST, SAME_WORDS, Scorer, key_words
from collab.authority.words import is_slip, shortenings
from collab.errors import InputError

_FORMAT = 1
_SCHEMA = f"""
PRAGMA user_version = {_FORMAT};
CREATE TABLE about (title TEXT, sizes TEXT, languages TEXT);
CREATE TABLE entries (id INTEGER PRIMARY KEY, identifier TEXT UNIQUE, body TEXT);
CREATE TABLE labels (id INTEGER PRIMARY KEY, entry INT, text TEXT, language TEXT, preferred INT, bag TEXT);
CREATE TABLE slips (shortening TEXT, word TEXT, PRIMARY KEY (shortening, word)) WITHOUT ROWID;
""" + "".join(
    f"CREATE VIRTUAL TABLE {kind}_words USING fts5"
    "(words, content='', tokenize=ascii, detail=none, columnsize=0, prefix='1 2 3');"
    for kind in Kind
)
_LABELS = "SELECT id, entry, text, language, preferred FROM labels WHERE "
_LIKELY = 0.6
_SUBSET_WORDS = 6

_Row = tuple[int, int, str, str, int]


class Vocabulary:
    """Make one with `of` or `from_bytes`, off the event loop if it is large. It never changes."""

    def __init__(self, name: str, database: sqlite3.Connection) -> None:
        self.name, self._database = name, database
        title, sizes, languages = database.execute("SELECT title, sizes, languages FROM about").fetchone()
        self.title: str = title or name
        self.sizes: Mapping[Kind, int] = {Kind(kind): size for kind, size in json.loads(sizes).items()}
        self.kinds = frozenset(self.sizes)
        self.languages: Sequence[str] = json.loads(languages)

    @classmethod
    def of(cls, name: str, entries: Iterable[Entry], title: str = "") -> Self:
        database = sqlite3.connect(":memory:", check_same_thread=False)
        database.executescript(_SCHEMA)
        with database:
            _index(database, list({entry.identifier: entry for entry in entries}.values()), title)
        return cls(name, database)

    @classmethod
    def from_bytes(cls, name: str, data: bytes, file: str) -> Self:
        database = sqlite3.connect(":memory:", check_same_thread=False)
        try:
            if data:
                database.deserialize(data)
            version = database.execute("PRAGMA user_version").fetchone()
            if version == (_FORMAT,) and database.execute("PRAGMA quick_check").fetchone() == ("ok",):
                return cls(name, database)
        except sqlite3.Error:
            pass
        raise InputError(file, "this file is damaged or from a later version; add the vocabulary again")

    def to_bytes(self) -> bytes:
        return self._database.serialize()

    def entry(self, identifier: str) -> Entry | None:
        select = "SELECT identifier, body FROM entries WHERE identifier = ?"
        row = self._database.execute(select, (identifier,)).fetchone()
        return _decode(*row) if row else None

    def search(self, scorer: Scorer) -> list[Match]:
        """The best matches, and at least two so that a rival shows. Widens until it has a good one."""
        wanted = max(scorer.query.limit, 2)
        best: dict[int, tuple[float, Label]] = {}
        seen = set()
        for rows, enough in self._candidates(scorer.words, scorer.query.kind, wanted):
            for number, entry, text, language, preferred in rows:
                if number not in seen:
                    seen.add(number)
                    label = Label(text, language)
                    score = scorer.score(label, bool(preferred))
                    if score >= LEAST and (entry not in best or score > best[entry][0]):
                        best[entry] = score, label
            if any(score >= enough for score, _ in best.values()):
                break
        select = "SELECT identifier, body FROM entries WHERE id = ?"
        return [
            scorer.match(
                _decode(*self._database.execute(select, (entry,)).fetchone()), self.name, label, score
            )
            for entry, (score, label) in sorted(best.items(), key=lambda item: -item[1][0])[:wanted]
        ]

    def _candidates(self, words: Sequence[str], kind: Kind, most: int) -> Iterator[tuple[list[_Row], float]]:
        """Ever looser sets of labels, each with the score that makes the next one needless."""
        personal = kind is Kind.PERSONAL
        if not words or kind not in self.kinds:
            return
        # A concept has many labels and a person few.
        most = most + 5 if personal else most * 4
        exact = [f'"{word}"*' if personal and len(word) == 1 else f'"{word}"' for word in words]
        yield self._holding(" AND ".join(exact), kind, most), SAME_WORDS

        loose = []
        for place, (word, term) in enumerate(zip(words, exact, strict=True)):
            forms = [term, *(f'"{slip}"' for slip in self._slips(word))]
            if personal and len(word) > 1:
                forms.append(f'"{word[0]}"')
            if place == len(words) - 1 and not personal:
                forms.append(f'"{word}"*')
            loose.append(f"({' OR '.join(forms)})")
        yield self._holding(" AND ".join(loose), kind, most) + self._within(words, kind, most), _LIKELY

        if personal:
            unfinished = [f'"{word}"*' for word in words]
            yield self._holding(" AND ".join(unfinished), kind, most), _LIKELY
        loose = loose[:_SUBSET_WORDS]
        for size in sorted({len(loose) - 1, min(2, len(loose)), 1} - {0}, reverse=True):
            some = " OR ".join(f"({' AND '.join(terms)})" for terms in combinations(loose, size))
            yield self._holding(some, kind, most), LEAST

    def _holding(self, expression: str, kind: Kind, most: int) -> list[_Row]:
        where = f"id IN (SELECT rowid FROM {kind}_words(?) ORDER BY rowid LIMIT ?)"
        return self._database.execute(_LABELS + where, (expression, most)).fetchall()

    def _within(self, words: Sequence[str], kind: Kind, most: int) -> list[_Row]:
        """The labels made of some of the words and no others, longest first."""
        sizes = range(2 if kind is Kind.PERSONAL else 1, len(words))
        if len(words) <= _SUBSET_WORDS:
            parts: list[Sequence[str]] = [part for size in sizes for part in combinations(words, size)]
        else:
            parts = [words[start : start + size] for size in sizes for start in range(len(words) - size + 1)]
        where = "bag IN (SELECT value FROM json_each(?)) ORDER BY id DESC LIMIT ?"
        bags = json.dumps([_bag(part, kind) for part in parts])
        return self._database.execute(_LABELS + where, (bags, most)).fetchall()

    def _slips(self, word: str) -> list[str]:
        if len(word) < 3:
            return []
        select = (
            "SELECT group_concat(word, ' ') FROM slips WHERE shortening IN (SELECT value FROM json_each(?))"
        )
        (near,) = self._database.execute(select, (json.dumps(list(shortenings(word))),)).fetchone()
        return [other for other in set((near or "").split()) if len(other) >= 4 or is_slip(word, other)]


def _index(database: sqlite3.Connection, entries: list[Entry], title: str) -> None:
    sizes = Counter(entry.kind for entry in entries)
    languages = sorted({label.language for entry in entries for label in entry.preferred} - {""})
    database.execute("INSERT INTO about VALUES (?, ?, ?)", (title, json.dumps(sizes), json.dumps(languages)))
    bodies = ((number, entry.identifier, _encode(entry)) for number, entry in enumerate(entries))
    database.executemany("INSERT INTO entries VALUES (?, ?, ?)", bodies)

    labels = [
        (key_words(label.text, entry.kind), entry.kind, number, label, preferred)
        for number, entry in enumerate(entries)
        for label, preferred in entry.labels()
    ]
    labels.sort(key=lambda row: (len(row[0]), not row[4], len(row[3].text)))
    rows = (
        (number, entry, *label, preferred, _bag(words, kind))
        for number, (words, kind, entry, label, preferred) in enumerate(labels)
    )
    database.executemany("INSERT INTO labels VALUES (?, ?, ?, ?, ?, ?)", rows)
    database.execute("CREATE INDEX labels_by_bag ON labels (bag)")
    for kind in sizes:
        texts = ((number, " ".join(row[0])) for number, row in enumerate(labels) if row[1] is kind)
        database.executemany(f"INSERT INTO {kind}_words (rowid, words) VALUES (?, ?)", texts)
        database.execute(f"INSERT INTO {kind}_words ({kind}_words) VALUES ('optimize')")
    words = {word for row in labels for word in row[0] if len(word) > 2 and word.isalpha()}
    slips = ((shortening, word) for word in sorted(words) for shortening in shortenings(word))
    database.executemany("INSERT INTO slips VALUES (?, ?)", slips)


def _bag(words: Iterable[str], kind: Kind) -> str:
    return " ".join([kind[0], *sorted(words)])


def _encode(entry: Entry) -> str:
    parts = [entry.kind, entry.broader, entry.preferred, entry.alternative, entry.hidden, entry.notes]
    return json.dumps(parts, ensure_ascii=False, separators=(",", ":"))


def _decode(identifier: str, body: str) -> Entry:
    kind, broader, *lists = json.loads(body)
    preferred, alternative, hidden, notes = [tuple(map(Label._make, labels)) for labels in lists]
    return Entry(identifier, preferred, alternative, hidden, notes, tuple(broader), Kind(kind))
