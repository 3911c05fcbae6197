"""Tells from its content what form a scheme is in, and whether a file is a scheme at all."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple

from pyoxigraph import Quad

from collab import saferdf
from collab.charsets import open_text
from collab.errors import InputError
from collab.metadata.file_kinds import is_catalogue
from collab.metadata.sheets.csv_and_excel import Grid, csv_grid, workbook_grids
from collab.metadata.zips import ZIP_ERRORS
from collab.schemes import packing, refusals, text
from collab.schemes.concepts import Scheme
from collab.schemes.dspace import read_dspace
from collab.schemes.eprints import is_eprints, read_eprints, read_eprints_xml
from collab.schemes.ontology import scheme_of
from collab.schemes.rdf_graph import graph_of
from collab.schemes.report import Form, SchemeReport
from collab.schemes.sheet import read_sheets
from collab.schemes.sheet_layout import guessed_layout, headed_layout, holds_records, layout_score
from collab.schemes.skos import read_skos
from collab.schemes.skos_resources import describes_records, find_concepts
from collab.translate import iris, is_ontology, read_ontology

DEFAULT_BASE = "urn:collab:scheme/"
"""What a file's relative IRIs are relative to."""

_HEAD_LINES = 1000
_MAX_HEAD_LINE = 4096
_SAMPLE_STATEMENTS = 20_000
_SKOS = re.compile(r"w3\.org\\?/20(?:04\\?/02\\?/skos\\?/core|08\\?/05\\?/skos-xl)|\bskos:prefLabel\b")
_CONTROL = re.compile("[\0-\x08]")
_COLUMNS = re.compile(r"\S\t+\S|^[,;|]", re.MULTILINE)
_TAB_AFTER_MARK = re.compile(r"^[ \t]*(?:[A-Z]{2,4}[1-9]?:?|[-*•]|[0-9.]+)\t", re.MULTILINE)
_JSON = re.compile(r"""\{|\[\s*[{\]"]""")
_XML = re.compile(r"<[?!]|<[\w:.-]+\s+[\w:.-]+\s*=|<[\w:.-]+>.*</", re.DOTALL)
_METADATA = re.compile(r"purl\.org/dc/|openarchives\.org|loc\.gov/(?:mods|MARC)|<(?:\w+:)?title\b")


class Found(NamedTuple):
    form: Form
    read: Callable[[SchemeReport], Scheme]
    is_clear: bool = True
    """False for what is a scheme only if someone says so, such as a plain list."""


def is_scheme(path: Path) -> bool:
    """Whether a file begins as a scheme does, and not as records or their ontology. It may be invalid."""
    try:
        with packing.sample(path) as sample, sample.open("rb") as stream:
            found = find_form(sample, stream, path.name)
            if found.form == "skos":
                return _shows_concepts(stream, path.name)
            return found.is_clear and found.form != "ontology"
    except (InputError, *ZIP_ERRORS):
        return False


def find_form(
    path: Path, stream: IO[bytes], name: str, *, base: str = DEFAULT_BASE, for_search: bool = False
) -> Found:
    """The form of a file that is open as `stream`. Raises `InputError` if it can be no scheme."""
    if stream.read(4) in packing.WORKBOOK_STARTS:
        return _workbook(workbook_grids(stream, name), name)
    if is_catalogue(stream):
        raise refusals.records_for_scheme(name)
    head = saferdf.recognise(stream, name)
    if is_ontology(path):
        return Found("ontology", partial(_read_ontology, path, stream, name))
    if head.root == "node":
        return Found("dspace", partial(read_dspace, stream, name))
    if head.root == "subjects" and "subjectid>" in head.text:
        return Found("eprints", partial(read_eprints_xml, stream, name))
    if head.kind == "xml" and head.root.lower() != "html" and _XML.match(head.text) and not _is_rdf(head):
        raise (
            refusals.records_for_scheme(name) if _METADATA.search(head.text) else refusals.not_a_scheme(name)
        )
    if head.kind not in ("other", "jsonld") or _JSON.match(head.text) or _has_prefixes(head.text):
        return Found("skos", partial(read_skos, stream, name, base=base, for_search=for_search))
    return _typed(path, stream, name)


def _is_rdf(head: saferdf.FileHead) -> bool:
    """RDF/XML that describes one resource may have that for its root."""
    root = re.search(rf"<(?:[\w.-]+:)?{re.escape(head.root)}\b[^>]*", head.text)
    return root is not None and ":about" in root[0]


def _has_prefixes(head: str) -> bool:
    """Whether it is Turtle, though something is wrong with its first line."""
    return re.search(r"^@prefix\s", head, re.MULTILINE) is not None


def _typed(path: Path, stream: IO[bytes], name: str) -> Found:
    """A text or a CSV file, which can look alike: indenting with tabs makes columns too."""
    head = "".join(islice(_lines(stream, name, _MAX_HEAD_LINE), _HEAD_LINES)).replace("\r", "\n")
    if head.startswith("%PDF") or len(_CONTROL.findall(head)) > 1 + len(head) / 100:
        raise refusals.not_a_scheme(name)
    if is_eprints(head):
        return Found("eprints", lambda report: read_eprints(_lines(stream, name), name, report))
    grid = csv_grid(path, name, layout_score)
    if holds_records(grid) or text.is_records(head):
        raise refusals.records_for_scheme(name)
    has_columns = _COLUMNS.search(_TAB_AFTER_MARK.sub("", head))
    is_tree = text.is_list(head) and text.has_structure(head) and not has_columns
    layout = headed_layout(grid)
    if (
        is_tree
        and layout
        and sum(bool(each.header) for each in layout.columns) < 2
        and not layout.having("path")
    ):
        # "Area 1" may be the first subject of an indented list.
        layout = None
    if layout := layout or (None if is_tree else guessed_layout(grid)):
        return Found("sheet", partial(read_sheets, [(grid, layout)], name), layout.is_clear)
    if has_columns or not text.is_list(head) or not (is_tree or len(grid.top) > 1):
        raise refusals.not_a_scheme(name)
    return Found("text", lambda report: text.read_text(_lines(stream, name), head, name, report), is_tree)


def _workbook(grids: list[Grid], name: str) -> Found:
    layouts = [(grid, headed_layout(grid) or guessed_layout(grid, single=True)) for grid in grids]
    sheets = [(grid, layout) for grid, layout in layouts if layout and not holds_records(grid)]
    # Beside a sheet that is clearly a scheme, a plain list is more likely its instructions.
    sheets = [each for each in sheets if each[1].is_clear] or sheets
    has_records = any(map(holds_records, grids))
    if not sheets or (has_records and not sheets[0][1].is_clear):
        raise refusals.records_for_scheme(name) if has_records else refusals.not_a_scheme(name)

    def read(report: SchemeReport) -> Scheme:
        for grid in grids:
            if grid.top and all(grid is not each for each, _ in sheets):
                report.note("unread", f"{name}: {grid.sheet}")
        return read_sheets(sheets, name, report)

    return Found("sheet", read, sheets[0][1].is_clear and not has_records)


def _lines(stream: IO[bytes], name: str, longest: int = -1) -> Iterator[str]:
    stream.seek(0)
    file = open_text(stream, name)
    return iter(lambda: file.readline(longest), "")


def _read_ontology(path: Path, stream: IO[bytes], name: str, report: SchemeReport) -> Scheme:
    def base_in(quads: Iterator[Quad]) -> str:
        typed = (quad.subject for quad in quads if "ontologyofrecords" in str(quad.object).lower()[-19:])
        return next(filter(None, (iris.base_of(str(subject)[1:-1]) for subject in typed)), "")

    is_xml = saferdf.recognise(stream, name).kind == "xml"
    base = "" if is_xml else saferdf.read_rdf(stream, name, base_in, base=iris.DEFAULT_BASE)
    return scheme_of(read_ontology(path, name=name), report, base=base)


def _shows_concepts(stream: IO[bytes], name: str) -> bool:
    """Records may come as RDF too, and describe their subjects as concepts."""
    head = saferdf.recognise(stream, name)
    if not _SKOS.search(head.text):
        return False
    longest: list[Quad] = []

    def take(quads: Iterator[Quad]) -> None:
        taken: list[Quad] = []
        try:
            taken += islice(quads, _SAMPLE_STATEMENTS)
        finally:
            longest[:] = taken if len(taken) > len(longest) else longest

    # The sample may end anywhere, and reading the whole file will tell of any other fault.
    with suppress(InputError):
        saferdf.read_rdf(stream, name, take, base=DEFAULT_BASE, lenient=True)
    graph = graph_of(longest)
    if describes_records(graph, find_concepts(graph, set())):
        return False
    return re.search("prefLabel|Concept", head.text) is not None
