"""`collab classify`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from collab.cli.options import (
    ColumnOption,
    DateOrderOption,
    Output,
    SourceArguments,
    columns_of,
    described,
    target_of,
)
from collab.cli.progress_bar import shown_progress
from collab.cli.scheme_options import SCHEME_HELP, LanguageOption, check_before_harvesting
from collab.cli.source_arguments import local_sources
from collab.text import counted

if TYPE_CHECKING:
    from collab.classify.suggestions import Suggestions

app = typer.Typer()


@app.command()
def classify(
    sources: SourceArguments,
    scheme: Annotated[str, typer.Option(metavar="ford|FILE", help=SCHEME_HELP)],
    output: Output = None,
    examples: Annotated[
        Path | None,
        typer.Option(metavar="SHEET", help="Records placed already, in the columns identifier and subject."),
    ] = None,
    level: Annotated[
        int | None, typer.Option(metavar="N", help="Choose among the subjects at this level, from 1.")
    ] = None,
    language: LanguageOption = "",
    date_order: DateOrderOption = None,
    column: ColumnOption = None,
) -> None:
    """Suggest three of a scheme's subjects for each record, in a CSV file."""
    from collab import files

    check_before_harvesting(output, scheme, examples)
    report, scheme_report, columns = files.Report(), files.SchemeReport(), columns_of(column)
    with local_sources(sources) as names, shown_progress() as progress:
        suggestions = files.classify(
            names,
            target_of(output),
            scheme=scheme,
            examples=examples,
            level=level,
            language=language,
            date_order=date_order,
            columns=columns,
            report=report,
            scheme_report=scheme_report,
            progress=progress,
        )
    print(described(report), scheme_report, *_summary(suggestions), sep="\n", file=sys.stderr)


def _summary(suggestions: "Suggestions") -> list[str]:
    places = suggestions.places
    nowhere, sure = sum(not own for own in places), sum(own[0].confidence >= 0.8 for own in places if own)
    lines = [
        f"Suggested subjects for {counted(len(places) - nowhere, 'record')}, from "
        f"{counted(suggestions.examples, 'example')}: {sure:,} with a confidence of 0.8 or more."
    ]
    if nowhere:
        lines.append(f"Left blank, for fitting no subject: {counted(nowhere, 'record')}.")
    if suggestions.strangers:
        lines.append(
            f"Not used, for not being among the sources: {counted(suggestions.strangers, 'example')}."
        )
    return lines
