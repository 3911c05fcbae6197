"""Works out what each column of a sheet of subjects holds, from its header or else from its cells."""

import re
from collections import Counter
from typing import Literal, NamedTuple, TypeAlias

from collab.metadata.fields.language_codes import language_tag
from collab.metadata.formats.sheet import header_score
from collab.metadata.sheets.columns import column_named
from collab.metadata.sheets.csv_and_excel import Grid, SheetRow
from collab.schemes.concepts import language_or_empty
from collab.schemes.text import PATH_SEPARATOR
from collab.text import fold, one_line

Role: TypeAlias = Literal[
    "name", "path", "level", "depth", "code", "id", "parent", "related", "alternative", "hidden",
    "definition", "scope_note", "iri", "exactMatch", "closeMatch", "broadMatch", "narrowMatch",
    "relatedMatch", "",
]  # fmt: skip
"""A `level` has one level's names, and a `depth` the levels' numbers. Empty for a column that is not read."""

_HEADERS: dict[Role, str] = {
    "name": "name,label,preflabel,preferred label,preferred term,term,concept,descriptor,heading,caption,"
    "subject,subjects,nombre,etiqueta,termino,termino preferido,concepto,denominacion,encabezamiento,"
    "nome,rotulo,termo,conceito,designacao,denominacao,title,titulo",
    "path": "path,full path,hierarchy,ruta,jerarquia,caminho,hierarquia",
    "depth": "level,depth,nivel,profundidad",
    "code": "code,notation,number,codigo,cod,clave,notacion,notacao,numero",
    "id": "id,identifier,key,identificador",
    "parent": "parent,parents,broader,broader term,bt,tg,padre,madre,superior,termino general,"
    "termino generico,depende,pai,termo geral,termo generico",
    "related": "related,related terms,see also,rt,tr,relacionado,relacionados,terminos relacionados",
    "alternative": "altlabel,alt label,alt labels,alternative label,alternative labels,synonym,synonyms,"
    "used for,uf,up,sinonimo,sinonimos,usado por,usado para,variantes,etiquetas alternativas",
    "hidden": "hiddenlabel,hidden label,hidden labels,etiquetas ocultas",
    "definition": "definition,description,definicion,descripcion,definicao,descricao",
    "scope_note": "scopenote,scope note,note,notes,sn,na,nota,notas,nota alcance,nota escopo",
    "iri": "iri,uri",
    "exactMatch": "exactmatch,exact match",
    "closeMatch": "closematch,close match",
    "broadMatch": "broadmatch,broad match",
    "narrowMatch": "narrowmatch,narrow match",
    "relatedMatch": "relatedmatch,related match",
}
_ROLES = {header: role for role, headers in _HEADERS.items() for header in headers.split(",")}
_LEVEL = re.compile(
    r"(?:level|nivel|l|n) ?[0-9]+"
    r"|(?:first|second|third|primer|segundo|tercer|primeiro|terceiro) (?:level|nivel)"
    r"|(?:sub ?|grande? )*(?:area|field|campo|category|categoria|class|clase|classe|topic|tema|assunto"
    r"|materia|subject|term|termino|termo|discipline|disciplina|especialidade?|division|group|grupo|linea"
    r"|linha)(?: ?[0-9]+)?"
)
_LANGUAGE = re.compile(r"(.+?)\s*(?:[@_ ]([a-z]{2}(?:-[a-z]{2})?)|[(\[]([\w-]+)[)\]]| (?:en|em|in) (\w{4,}))")
_PADDING = re.compile(r"^skos:|\b(?:del?|d[oa]|of|the|la)\b")
_NAME_WORD = re.compile(r"\b(?:name|nombre|nome)\b")
_TITLE = re.compile(r"\b(?:title|t[ií]tulo)\b", re.IGNORECASE)
_NO_PARENT = ("", "0", "-", "root", "none", "null")


class Column(NamedTuple):
    role: Role
    header: str = ""
    language: str = ""


class Layout(NamedTuple):
    columns: list[Column]
    header: SheetRow | None = None
    is_clear: bool = True
    """False if the sheet could as well be a list of something else."""

    def having(self, role: Role) -> list[int]:
        return [index for index, column in enumerate(self.columns) if column.role == role]

    def levels(self) -> list[int]:
        """The levels' columns from the top down: by the numbers in their headers, if all have one."""
        numbers = {
            index: re.findall("[0-9]{1,3}", self.columns[index].header) for index in self.having("level")
        }
        return sorted(numbers, key=lambda index: int(numbers[index][0]) if all(numbers.values()) else index)


def names_no_parent(cell: str) -> bool:
    return cell.strip().lower() in _NO_PARENT


def layout_score(cells: list[str]) -> int:
    """How much a row looks like a header, of subjects or of records. Without one, how much like a step."""
    known = sum(bool(_column(cell).role) for cell in cells if len(cell) < 100)
    is_step = len(cells) > 1 and not cells[0] and sum(map(bool, cells)) == 1
    return max(2 * known, 2 * header_score(cells), is_step)


def holds_records(grid: Grid) -> bool:
    """Whether it has a column of authors, or has one of titles and is not plainly a tree of them."""
    header = max(grid.top, key=lambda row: header_score(row.cells), default=SheetRow(0, []))
    cells = [cell for cell in header.cells if cell.strip()]
    roles = {_column(cell).role for cell in cells}
    is_tree = not roles.isdisjoint(("parent", "depth"))
    if header_score(cells):
        return "" in roles or not is_tree
    # The column of titles may have a header that is not understood.
    fields = {column_named(cell).field for cell in cells if len(cell) < 100}
    return len(cells) > 1 and ("creators" in fields or (not is_tree and any(map(_TITLE.search, cells))))


def headed_layout(grid: Grid) -> Layout | None:
    """The layout that a header shows. Up to a few lines of caption may come before it."""
    for row in grid.top[:5]:
        if (layout := _layout_of(row, grid)) and (row is grid.top[0] or sum(map(bool, row.cells)) > 1):
            return layout
    return None


def guessed_layout(grid: Grid, *, single: bool = False) -> Layout | None:
    """The layout that the cells show, with no header or with one that is not understood.

    `single` takes a lone column too. In a CSV file that is read as text.
    """
    for header, rows in ((None, grid.top), *((row, grid.top[1:]) for row in grid.top[:1])):
        table = [[cell.strip() for cell in row.cells] for row in rows]
        width = max((index + 1 for cells in table for index, cell in enumerate(cells) if cell), default=0)
        table = [(cells + [""] * width)[:width] for cells in table]
        if len(table) < 2 or (width < 2 and not single):
            continue
        if width == 1:
            return Layout([Column("path")], is_clear=any(PATH_SEPARATOR.search(cells[0]) for cells in table))
        if width == 3 and _names_its_parents(table):
            return Layout([Column("code"), Column("name"), Column("parent")], header)
        if width == 2 and all(re.fullmatch(r"[0-9][0-9.]*", cells[0]) for cells in table):
            return Layout([Column("code"), Column("name")], header, _has_nested_codes(table, 0))
        is_stairs = all(sum(map(bool, cells)) == 1 for cells in table) and bool(table[0][0])
        tops = Counter(cells[0] for cells in table)
        # Its first row may be a header, unless it begins as the next does.
        is_filled_down = len(tops) < len(table) and (
            tops[table[0][0]] > 1 or not table[0][-1] or bool(header)
        )
        if is_stairs or is_filled_down:
            return Layout([Column("level")] * width, header, is_clear=is_stairs)
    return None


def _layout_of(header: SheetRow, grid: Grid) -> Layout | None:
    columns = [_column(cell) for cell in header.cells]
    unnamed = (_NAME_WORD.sub("", _spelling(cell)).strip() for cell in header.cells)
    levels = [index for index, spelling in enumerate(unnamed) if _LEVEL.fullmatch(spelling)]
    if len(levels) > 1:
        columns = [each._replace(role="level") if n in levels else each for n, each in enumerate(columns)]
    elif not any(column.role in ("name", "path") for column in columns):
        # Beside a code, "Descripción" is the name.
        described = [index for index, column in enumerate(columns) if column.role == "definition"]
        if not described:
            return None
        columns[described[0]] = columns[described[0]]._replace(role="name")
    layout = Layout(columns, header)
    body = [row.cells + [""] * len(columns) for row in grid.top if row.number > header.number]
    has_tree = len(levels) > 1 or bool(layout.having("parent"))
    for index in layout.having("depth"):
        if all(cells[index].strip().isdecimal() for cells in body):
            has_tree = True
        else:
            columns[index] = columns[index]._replace(role="")
    for index in () if has_tree else (layout.having("path") or layout.having("name"))[:1]:
        if any(PATH_SEPARATOR.search(cells[index]) for cells in body):
            columns[index], has_tree = columns[index]._replace(role="path"), True
    has_tree = has_tree or any(_has_nested_codes(body, index) for index in layout.having("code"))
    # A flat list is clear if it has only a scheme's columns. "Name" or "id" could head a list of anything.
    headers = [column for column in columns if column.header]
    is_named = layout.having("code") or not any(_NAME_WORD.search(fold(each.header)) for each in headers)
    is_flat = bool(is_named) and all(each.role not in ("", "id", "path") for each in headers)
    return layout._replace(is_clear=has_tree or is_flat)


def _column(header: str) -> Column:
    header = one_line(header)
    if role := _role(_spelling(header)):
        return Column(role, header)
    if (found := _LANGUAGE.fullmatch(fold(header[:100]))) and (role := _role(_spelling(found[1]))):
        written = found[2] or found[3] or found[4]
        if tag := language_tag(written):
            return Column(role, header, language_or_empty(written) if "-" in written else tag)
    return Column("", header)


def _role(spelling: str) -> Role:
    """Of a header such as "Parent", or of one made of two: "Parent code", "Código del área"."""

    def plain(words: str) -> Role:
        return _ROLES.get(words) or ("name" if _LEVEL.fullmatch(words) else "")

    if role := plain(spelling):
        return role
    for first, _, second in (spelling.partition(" "), spelling.rpartition(" ")):
        roles = {plain(first), plain(second)}
        for role in ("parent", "code", "id"):
            if role in roles and roles <= {role, "name", "code", "id", "iri"}:
                return role
        if roles == {"name"} and _NAME_WORD.search(spelling):
            return "name"
    return ""


def _spelling(header: str) -> str:
    words = re.sub(r"[^\w:]+|_", " ", fold(header[:100]))
    return " ".join(_PADDING.sub(" ", words.strip()).replace(":", " ").split())


def _names_its_parents(table: list[list[str]]) -> bool:
    codes = {cells[0] for cells in table}
    parents = [cells[2] for cells in table if not names_no_parent(cells[2])]
    is_whole = all(cells[0] and cells[1] for cells in table)
    return is_whole and bool(parents) and codes.issuperset(parents)


def _has_nested_codes(table: list[list[str]], index: int) -> bool:
    codes = {cells[index].strip().rstrip(".") for cells in table}
    return any(code.rpartition(".")[0] in codes for code in codes if "." in code)
