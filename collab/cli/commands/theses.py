"""`collab theses` and `collab query`."""

import codecs
import csv
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from collab.cli.sources import local_sources
from collab.errors import InputError, UserError
from collab.text import one_line

if TYPE_CHECKING:
    from pyoxigraph import Quad

    from collab.kb.ontology import Part

app = typer.Typer()
WIDEST_COLUMN = 60


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    XML = "xml"


class Language(StrEnum):
    EN = "en"
    ES = "es"
    PT = "pt"


@app.command()
def theses(
    sources: Annotated[
        list[str],
        typer.Argument(
            metavar="SOURCE...", help="OAI-PMH addresses, files, folders or ontologies of records."
        ),
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The file to write, instead of standard output.")
    ] = None,
    base: Annotated[str | None, typer.Option(metavar="IRI", help="What the IRIs begin with.")] = None,
) -> None:
    """Fill the Onto4AIR2 ontology of theses from records, and report what in them it rules out."""
    from collab.theses import write_theses
    from collab.translate.iris import DEFAULT_BASE, checked_base, record_iri

    root = checked_base(base or DEFAULT_BASE)
    # The output is opened last, so that a bad source leaves an earlier file as it was.
    with local_sources(sources) as paths, tempfile.TemporaryFile() as whole:
        conflicts = write_theses(
            _parts(paths), whole, base=root, record_iri=lambda record: record_iri(root, record.identifier)
        )
        whole.seek(0)
        if output is None or str(output) == "-":
            shutil.copyfileobj(whole, sys.stdout.buffer)
        else:
            with output.open("wb") as file:
                shutil.copyfileobj(whole, file)
    for conflict in conflicts:
        typer.echo(conflict, err=True)
    by_rule = Counter(conflict.rule for conflict in conflicts).most_common()
    tally = ", ".join(f"{count:,} {rule}" for rule, count in by_rule)
    typer.echo(
        f"Conflicts: {tally}. The file is consistent all the same." if tally else "No conflicts.", err=True
    )


def _parts(paths: list[Path]) -> Iterator["Part"]:
    from collab.metadata import Report, read_records
    from collab.translate import is_ontology, read_ontology

    ontologies = [path for path in paths if path.is_file() and is_ontology(path)]
    # Bare records go first, or they would count as the last cluster's.
    if plain := [path for path in paths if path not in ontologies]:
        report = Report()
        yield from read_records(plain, report)
        typer.echo(report, err=True)
    for path in ontologies:
        yield from read_ontology(path)


@app.command()
def query(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="RDF or OWL, as RDF/XML, Turtle, N-Triples or JSON-LD.")
    ],
    sparql: Annotated[
        str | None, typer.Argument(metavar="[SPARQL]", help="The query, or - to read it from standard input.")
    ] = None,
    question: Annotated[
        int | None, typer.Option(min=1, max=8, help="A competency question of Onto4AIR2.")
    ] = None,
    language: Annotated[Language, typer.Option(help="The language of a question's labels.")] = Language.EN,
    format: Annotated[
        Format, typer.Option(case_sensitive=False, help="How to print the answer.")
    ] = Format.TABLE,
) -> None:
    """Ask a SPARQL query, or one of the eight competency questions, of a file."""
    from collab.decoding import decode
    from collab.theses import QUESTIONS, answers

    if question is not None and sparql is None:
        typer.echo(QUESTIONS[question - 1].wording[language], err=True)
        sparql = QUESTIONS[question - 1].sparql_in(language)
    elif sparql is None or question is not None:
        choices = "".join(f"\n  {each.number}  {each.wording[language]}" for each in QUESTIONS)
        raise UserError(f"give either a SPARQL query or --question N:{choices}")
    elif sparql == "-":
        sparql = decode(sys.stdin.buffer.read(), "standard input")

    answer = answers.ask(_quads(file), sparql)
    if format == Format.TABLE:
        _print_table(answers.rows(answer))
    elif format == Format.CSV:
        _print_csv(answers.rows(answer))
    else:
        answers.write_standard(answer, sys.stdout.buffer, json=format == Format.JSON)


def _quads(path: Path) -> Iterator["Quad"]:
    from pyoxigraph import RdfFormat

    from collab.translate.rdf_parser import parse_rdf
    from collab.translate.recognise import kind_of

    forms = {"rdfxml": RdfFormat.RDF_XML, "turtle": RdfFormat.TURTLE, "jsonld": RdfFormat.JSON_LD}
    with path.open("rb") as stream:
        kind = kind_of(stream, str(path))
        if kind not in forms:
            advice = "make it with collab theses or collab translate"
            raise InputError(str(path), f"this is not RDF/XML, Turtle, N-Triples or JSON-LD; {advice}")
        yield from parse_rdf(stream, str(path), forms[kind])


def _print_table(rows: Iterable[list[str]]) -> None:
    """Aligned on a terminal, and separated by tabs for a program. No cell is cut."""
    lines: Iterable[list[str]] = ([one_line(cell) for cell in row] for row in rows)
    if not sys.stdout.isatty():
        sys.stdout.buffer.writelines(("\t".join(line) + "\n").encode() for line in lines)
        return
    lines = list(lines)
    widths = [min(WIDEST_COLUMN, max(map(len, column))) for column in zip(*lines, strict=True)]
    for number, line in enumerate(lines):
        typer.secho("  ".join(map(str.ljust, line, widths)).rstrip(), bold=number == 0)


def _print_csv(rows: Iterable[list[str]]) -> None:
    from collab.metadata.grids import looks_like_formula

    writer = csv.writer(codecs.getwriter("utf-8")(sys.stdout.buffer))
    writer.writerows([f"'{cell}" if looks_like_formula(cell) else cell for cell in row] for row in rows)
