"""`collab convert` and `collab check`."""

import io
import json
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

if TYPE_CHECKING:
    from collab.kb.record import Record
    from collab.metadata import Report

app = typer.Typer()

Sources = Annotated[
    list[str], typer.Argument(metavar="SOURCE...", help="OAI-PMH addresses, files or folders of records.")
]
Dates = Annotated[
    Literal["dmy", "mdy"] | None,
    typer.Option(help="How to read a sheet's 01/02/2024, if its other dates do not show it."),
]


@app.command()
def convert(
    sources: Sources,
    to: Annotated[
        Literal["jsonl", "csv", "oai_dc", "mods", "datacite", "lom"],
        typer.Option(help="The format to write."),
    ],
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", help="A file (standard output if omitted), or a folder for XML formats."),
    ] = None,
    dates: Dates = None,
) -> None:
    """Convert records to another format, and say what that format cannot hold."""
    from collab.metadata import Report, write_records

    _print_utf8()
    report = Report()
    with _records(sources, report, dates) as records:
        written = write_records(records, to, out or sys.stdout)
    print(report, written, sep="\n", file=sys.stderr)


@app.command()
def check(
    sources: Sources,
    each: Annotated[bool, typer.Option("--each", help="List every finding, one a line, as JSON.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Give the summary as JSON.")] = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 1 if there are findings.")
    ] = False,
    dates: Dates = None,
) -> None:
    """Check records against OntoVC's rules, and sum up the findings by rule."""
    from collab.metadata import Finding, Report, summarise_checks

    def show(record: "Record", finding: Finding) -> None:
        print(json.dumps({"identifier": record.identifier, **finding.model_dump()}))

    _print_utf8()
    report = Report()
    with _records(sources, report, dates) as records:
        summary = summarise_checks(records, show if each else None)
    if as_json:
        print(json.dumps({"reading": report.model_dump(), "checks": summary.model_dump()}))
    else:
        print(report, summary, sep="\n", file=sys.stderr if each else sys.stdout)
    if strict and summary.records_with_findings:
        raise typer.Exit(1)


def _print_utf8() -> None:
    """Records hold any character, whatever the locale can."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="")


@contextmanager
def _records(sources: list[str], report: "Report", dates: str | None) -> Iterator[Iterator["Record"]]:
    from collab.cli.sources import local_sources
    from collab.metadata import DateOrder, read_records

    def harvested_when_needed() -> Iterator["Record"]:
        paths = harvests.enter_context(local_sources(sources))
        names = {path: source.rstrip("/") for path, source in zip(paths, sources, strict=True)}
        yield from read_records(paths, report, names=names, date_order=DateOrder(dates) if dates else None)

    # Wrong arguments are refused before a long harvest, not after it.
    with ExitStack() as harvests:
        yield harvested_when_needed()
