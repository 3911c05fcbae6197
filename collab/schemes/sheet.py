"""Reads a sheet of subjects: a column for each level, or paths such as `A::B`, or code, name and parent."""

import re
from collections.abc import Iterable, Iterator

from collab.kb.ontology import KeptStatement, Link
from collab.kb.value import is_iri
from collab.metadata.sheets.csv_and_excel import Grid, SheetRow, without_apostrophe
from collab.schemes.concepts import Concept, Label, Scheme
from collab.schemes.report import SchemeReport
from collab.schemes.sheet_layout import Column, Layout, names_no_parent
from collab.schemes.skos_resources import DCTERMS
from collab.schemes.text import PATH_SEPARATOR
from collab.schemes.typed_names import TypedNames
from collab.text import clean, one_line
from collab.translate.terms import MAPPINGS

_ZERO_DECIMALS = re.compile(r"[.,]0{1,2}$")
_SEPARATORS = re.compile(r"[;|\n]")


def read_sheets(sheets: Iterable[tuple[Grid, Layout]], name: str, report: SchemeReport) -> Scheme:
    """The sheets of a workbook make one scheme."""
    names = TypedNames(name)
    for grid, layout in sheets:
        _SheetReader(grid, layout, names, report).read()
    return Scheme(names.finished())


class _SheetReader:
    def __init__(self, grid: Grid, layout: Layout, names: TypedNames, report: SchemeReport) -> None:
        self._grid, self._layout, self._names, self._report = grid, layout, names, report
        self._levels, self._paths = layout.levels(), layout.having("path")
        self._labels, self._depths = layout.having("name"), layout.having("depth")
        self._ids, self._has_parents = layout.having("id"), bool(layout.having("parent"))
        self._codes = layout.having("code") or self._ids
        self._branch: dict[int, Concept] = {}
        """The latest subject at each level, down to the last row's."""
        self._by_key: dict[str, Concept] = {}
        """By id and by IRI, which a parent's column may use as well as codes and names."""
        self._references: list[tuple[Concept, Column, str]] = []

    def read(self) -> None:
        place = self._by_levels if self._levels else self._by_path if self._paths else self._by_name
        for line, cells in self._body():
            concept = place(cells, line) if any(map(str.isalnum, "".join(cells))) else None
            for index, cell in enumerate(cells):
                if cell and not (concept and self._describe(concept, index, cell)):
                    header = "".join(column.header for column in self._layout.columns[index : index + 1])
                    self._report.note("unread", f"{self._place(line)}: {header or cell}")
        for concept, column, cell in self._references:
            self._link(concept, column, cell)
        if not (self._levels or self._paths or self._depths or self._has_parents):
            self._names.nest_by_notation()

    def _body(self) -> Iterator[SheetRow]:
        """The rows after the header, each as wide as it, except empty ones and repeats of the header."""
        header, width = self._layout.header, len(self._layout.columns)
        for line, cells in self._grid.rows():
            if header and (line <= header.number or cells == header.cells):
                continue
            cells = [clean(without_apostrophe(cell)) for cell in cells]
            if width == 1:
                # With one column, nobody quotes a comma.
                cells = [", ".join(filter(None, cells))]
            if any(cells):
                yield SheetRow(line, cells + [""] * (width - len(cells)))

    def _by_levels(self, cells: list[str], line: int) -> Concept | None:
        """An empty cell before a row's first name repeats the one above it."""
        concept = None
        filled = [(level, index) for level, index in enumerate(self._levels) if cells[index]]
        for level, index in filled:
            # With several columns of codes, each stands beside its level's names.
            if len(self._codes) == len(self._levels):
                code = cells[self._codes[level]]
            else:
                code = self._code(cells) if index == filled[-1][1] else ""
            concept = self._at_level(level, cells[index], code, line)
        return concept

    def _at_level(self, level: int, text: str, code: str, line: int) -> Concept:
        above = {each: concept for each, concept in self._branch.items() if each < level}
        concept = self._names.under(above[max(above)] if above else None, text, line, one_line(code))
        if above and max(above) < level - 1:
            self._report.note("skipped-level", f"{self._place(line)}: {concept}")
        self._branch = above | {level: concept}
        return concept

    def _by_path(self, cells: list[str], line: int) -> Concept | None:
        path = list(filter(str.strip, PATH_SEPARATOR.split(cells[self._paths[0]])))
        # The path may stop at the parent of the row's name.
        own = one_line(cells[self._labels[0]]) if self._labels else ""
        if own and own not in map(one_line, path[-1:]):
            path.append(own)
        if not path:
            return None
        return self._names.under(self._names.along(path[:-1], line), path[-1], line, self._code(cells))

    def _by_name(self, cells: list[str], line: int) -> Concept | None:
        text, code = cells[self._labels[0]], self._code(cells)
        if not (code or any(cells[index] for index in self._labels)):
            return None
        depth = cells[self._depths[0]] if self._depths and not self._has_parents else ""
        if depth.isdecimal() and len(depth) < 10:
            return self._at_level(int(depth), text, code, line)
        before = len(self._names.concepts)
        # Without a code, only their ids tell two subjects of one name apart.
        ids = [one_line(cells[index]) for index in self._ids if cells[index]]
        if not code and (not text or (ids and ids[0] not in self._by_key)):
            return self._names.add(one_line(text), line)
        concept = self._names.under(None, text, line, code)
        if len(self._names.concepts) == before:
            self._report.note("repeated-subject", f"{self._place(line)}: {concept}")
        return concept

    def _code(self, cells: list[str]) -> str:
        return one_line(cells[self._codes[0]]).rstrip(".") if self._codes else ""

    def _describe(self, concept: Concept, index: int, cell: str) -> bool:
        """Add what a cell says, and tell whether it has a place."""
        column = self._layout.columns[index] if index < len(self._layout.columns) else Column("")
        values = list(filter(None, map(one_line, _SEPARATORS.split(cell))))
        match column.role:
            case "name" if not self._levels:
                self._name(concept, Label(one_line(cell), column.language), is_first=index == self._labels[0])
            case "code" if index != self._codes[0] and len(self._codes) != len(self._levels):
                return False
            case "id":
                self._by_key.setdefault(one_line(cell), concept)
                if index not in self._codes:
                    concept.statements.append(KeptStatement(predicate=DCTERMS + "identifier", value=cell))
            case "iri" if is_iri(cell) and self._by_key.setdefault(cell, concept) is concept:
                concept.iri = cell
            case "alternative" | "hidden":
                labels = concept.alternative if column.role == "alternative" else concept.hidden
                labels += (Label(value, column.language) for value in values)
            case "definition" | "scope_note":
                notes = concept.definitions if column.role == "definition" else concept.scope_notes
                notes.append(Label(cell, column.language))
            case "parent" | "related":
                self._references.append((concept, column, cell))
            case role if role in MAPPINGS:
                linked = {link.iri for link in concept.links}
                new = [value for value in dict.fromkeys(values) if is_iri(value) and value not in linked]
                concept.links += (Link(iri=value, relation=role) for value in new)
                return len(new) == len(values)
            case role:
                return role in ("level", "path", "depth", "code")
        return True

    def _name(self, concept: Concept, label: Label, *, is_first: bool) -> None:
        if is_first:
            concept.preferred[:1] = [each._replace(language=label.language) for each in concept.preferred[:1]]
        elif label not in concept.preferred:
            concept.preferred.append(label)

    def _link(self, concept: Concept, column: Column, cell: str) -> None:
        is_parent = column.role == "parent"
        for value in [cell] if self._find(cell) else filter(str.strip, _SEPARATORS.split(cell)):
            if other := self._find(value):
                # Some sheets make a top subject its own parent.
                if other is not concept:
                    (concept.parents if is_parent else concept.related).append(other)
            elif not names_no_parent(value):
                self._report.note(
                    "missing-parent" if is_parent else "missing-subject", f"{concept} → {value}"
                )

    def _find(self, value: str) -> Concept | None:
        value = one_line(value)
        # A column of numbers with gaps in it is often saved as 11.0.
        for key in (value, value.rstrip("."), _ZERO_DECIMALS.sub("", value)):
            if found := self._by_key.get(key) or self._names.find(key):
                return found
        return None

    def _place(self, line: int) -> str:
        return f"{self._grid.sheet or self._grid.source}:{line}"
