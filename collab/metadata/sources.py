"""Finds the entries in a file, a folder or a zip, with the reader that each file's content calls for."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import IO, TypeAlias

from collab.charsets import as_utf8, decode, decode_stream, open_text
from collab.errors import InputError, NotRecordsError
from collab.limits import MAX_FILE_BYTES
from collab.metadata import zips
from collab.metadata.entries import Batch, Entry, entries_of
from collab.metadata.fields.dates import DateOrder
from collab.metadata.file_kinds import kind_of
from collab.metadata.formats import bibtex, csl, iso2709, jsonl, simple_archive, tagged
from collab.metadata.formats.sheet import SheetReader, header_score
from collab.metadata.record_builder import Fields
from collab.metadata.report import Report
from collab.metadata.sheets.columns import ColumnChoices, exporter_of
from collab.metadata.sheets.csv_and_excel import Grid, csv_grid, workbook_grids
from collab.metadata.sheets.unknown_columns import columns_asked_by, note_unknown_columns, together
from collab.metadata.source_files import MAX_SMALL_BYTES, SourceFile, read_ahead
from collab.metadata.xml.envelopes import read_large_xml, read_xml

MAX_WHOLE_BYTES = 2**28
"""Of a file that is parsed in memory: BibTeX, CSL-JSON, `.xls`, or an item's in the Simple Archive Format."""

Entries: TypeAlias = Iterator[Entry]


@dataclass
class SourceReader:
    report: Report
    date_order: DateOrder | None = None
    choices: ColumnChoices | None = None
    header_keys: set[str] = field(default_factory=set)
    """Those of every sheet that was read."""

    def read(self, sources: list[tuple[Path, str]]) -> Iterator[tuple[str, Entry]]:
        """The entries in each file or folder, with the name that it was given."""
        files_before, strays = self.report.files, []
        with closing(read_ahead((name, SourceFile.on_disk(path)) for path, name in sources)) as ahead:
            for (path, name), batch in zip(sources, ahead, strict=True):
                if path.is_dir():
                    entries = self._read_files(_files_in(path), name, "folder", None)
                else:
                    entries = self._read_file(SourceFile.on_disk(path), batch, name, None)
                try:
                    yield from ((name, entry) for entry in entries)
                except NotRecordsError as refusal:
                    # Choosing all of a folder's files should come to the same as giving the folder.
                    if refusal.cause != "not_records":
                        raise
                    strays.append(refusal)
        if strays and self.report.files == files_before:
            raise strays[0]
        self._skip(strays)

    def _read_files(
        self, files: Iterable[tuple[str, SourceFile]], name: str, what: str, allowance: zips.Allowance | None
    ) -> Entries:
        """Read the files of a folder or a zip, and skip those of something else."""
        files = sorted((file for file in files if not zips.HIDDEN.search(file[0])), key=_natural_order)
        files_before, refusals = self.report.files, []
        in_items: set[str] = set()
        yield from _told_apart(entries_of(self._read_items(files, name, in_items)))
        others = [(f"{name}/{inner_name}", file) for inner_name, file in files if inner_name not in in_items]
        with closing(read_ahead(others)) as ahead:
            for (source, file), batch in zip(others, ahead, strict=True):
                try:
                    yield from self._read_file(file, batch, source, allowance)
                except NotRecordsError as refusal:
                    refusals.append(refusal)
        if self.report.files > files_before:
            self._skip(refusals)
            return
        if untitled := [refusal for refusal in refusals if refusal.cause == "no_title_column"]:
            raise together(untitled)
        reason = "".join(f" ({refusal})" for refusal in refusals[:1])
        raise NotRecordsError(name, f"this {what} holds no file of records{reason}", cause="no_records")

    def _read_items(self, files: list[tuple[str, SourceFile]], name: str, used: set[str]) -> Iterator[Fields]:
        """Read the items in the Simple Archive Format, and add the names of their files to `used`."""
        folders: dict[str, dict[str, SourceFile]] = defaultdict(dict)
        for inner_name, file in files:
            folder, slash, last = inner_name.rpartition("/")
            folders[folder + slash][last] = file
        for folder, inside in folders.items():
            if simple_archive.MAIN_FILE in inside:
                source = f"{name}/{folder}".removesuffix("/")
                content = partial(_content, inside, source)
                fields, own_files = simple_archive.read_item(inside, content, source, self.report)
                used.update(folder + last for last in own_files)
                self.report.files += 1
                yield fields

    def _read_file(
        self, file: SourceFile, batch: Batch | None, name: str, allowance: zips.Allowance | None
    ) -> Entries:
        """`batch` is all that is in the file, if it was read ahead."""
        if batch:
            yield from _told_apart(batch.taken(self.report))
            return
        with _naming_faults(name), file.as_path() as path, path.open("rb") as stream:
            _check_size(path, name, MAX_FILE_BYTES)
            yield from _told_apart(self._read_by_kind(path, stream, name, allowance))

    def _read_by_kind(
        self, path: Path, stream: IO[bytes], name: str, allowance: zips.Allowance | None
    ) -> Entries:
        kind, report = kind_of(stream, name), self.report
        if kind in ("xls", "json", "bibtex"):
            _check_size(path, name, MAX_WHOLE_BYTES)
        match kind:
            case "zip":
                yield from self._read_zip(path, stream, name, allowance)
                return
            case "xls":
                yield from self._read_sheets(workbook_grids(stream, name), name)
            case "csv":
                score = partial(header_score, choices=self.choices)
                grid = csv_grid(path, name, score, lambda header: exporter_of(header).is_unquoted)
                yield from self._sheet_reader(grid).entries()
            case "xml":
                is_small = path.stat().st_size <= MAX_SMALL_BYTES
                yield from (read_xml if is_small else read_large_xml)(stream, name, report)
            case "marc":
                yield from iso2709.read(stream, name, report)
            case "marc text":
                yield from iso2709.read(as_utf8(decode_stream(stream, name)), name, report)
            case "jsonl":
                yield from jsonl.read(open_text(stream, name), name, report)
            case "json":
                yield from entries_of(csl.read(decode(stream.read(), name), name, report))
            case "bibtex":
                yield from bibtex.read(decode(stream.read(), name), name, report)
            case "ris":
                yield from tagged.read_ris(open_text(stream, name), name, report)
            case "wos":
                yield from tagged.read_web_of_science(open_text(stream, name), name, report)
        report.files += 1

    def _read_zip(
        self, path: Path, stream: IO[bytes], name: str, allowance: zips.Allowance | None
    ) -> Entries:
        archive = zips.open_zip(stream, name)
        if zips.is_office_document(archive):
            if allowance:
                allowance.spend(archive)
            yield from self._read_sheets(workbook_grids(stream, name), name)
            self.report.files += 1
            return
        allowance = allowance or zips.Allowance(name, path.stat().st_size)
        with allowance.one_deeper(name):
            allowance.spend(archive)
            files = [
                (inner_name, SourceFile.in_zip(archive, entry, f"{name}/{inner_name}"))
                for inner_name, entry in zips.files_in(archive)
            ]
            yield from self._read_files(files, name, "zip", allowance)

    def _read_sheets(self, grids: list[Grid], name: str) -> Entries:
        readers, refusals = [], []
        for grid in grids:
            try:
                readers.append(self._sheet_reader(grid))
            except NotRecordsError as refusal:
                if refusal.cause != "empty":
                    refusals.append(refusal)
        if not readers:
            raise (
                together(refusals)
                if refusals
                else NotRecordsError(name, "this workbook is empty", cause="empty")
            )
        for reader in readers:
            yield from reader.entries()
        self._skip(refusals)

    def _sheet_reader(self, grid: Grid) -> SheetReader:
        reader = SheetReader(grid, self.report, self.date_order, self.choices)
        self.header_keys.update(reader.header_keys)
        return reader

    def _skip(self, refusals: list[NotRecordsError]) -> None:
        for refusal in refusals:
            self.report.skipped.append(str(refusal))
            note_unknown_columns(self.report, columns_asked_by(refusal))


def _told_apart(entries: Entries) -> Entries:
    """Only an identifier that the source gave makes two entries in one file the same record."""
    made: Counter[str] = Counter()
    for entry in entries:
        if entry.has_made_identifier:
            made[entry.identifier] += 1
            suffix = f"~{made[entry.identifier]}" if made[entry.identifier] > 1 else ""
            entry = entry._replace(identifier=entry.identifier + suffix, has_made_identifier=False)
        yield entry


def _files_in(folder: Path, above: str = "") -> Iterator[tuple[str, SourceFile]]:
    """Each file at any depth, with its path inside the folder."""
    for path in folder.iterdir():
        if path.is_file():
            yield above + path.name, SourceFile.on_disk(path)
        elif path.is_dir() and not path.is_symlink() and not zips.HIDDEN.match(path.name):
            yield from _files_in(path, f"{above}{path.name}/")


def _natural_order(file: tuple[str, SourceFile]) -> str:
    """A sort key under which page 1000 comes after page 999."""
    return re.sub("[0-9]+", lambda number: number[0].zfill(12), file[0])


def _content(files: dict[str, SourceFile], folder: str, name: str) -> bytes:
    if content := files[name].small_xml():
        return content
    with _naming_faults(f"{folder}/{name}"), files[name].as_path() as path:
        _check_size(path, f"{folder}/{name}", MAX_WHOLE_BYTES)
        return path.read_bytes()


def _check_size(path: Path, name: str, limit: int) -> None:
    if path.stat().st_size > limit:
        size = f"{limit // 2**30} GB" if limit >= 2**30 else f"{limit // 2**20} MB"
        reason = f"the file is larger than {size}"
        raise InputError(name, reason, cause="too_large", values={"megabytes": limit // 2**20})


@contextmanager
def _naming_faults(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(name, error.strerror or str(error)) from None
