"""`collab build`."""

import sys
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
from collab.errors import UserError

if TYPE_CHECKING:
    from collab.cluster import ClusterSettings, Shape

app = typer.Typer()


@app.command()
def build(
    sources: SourceArguments,
    output: Output = None,
    scheme: Annotated[
        str | None, typer.Option(metavar="ford|FILE", help=f"The subjects to put on top: {SCHEME_HELP}")
    ] = None,
    language: LanguageOption = "",
    global_support: Annotated[
        float | None,
        typer.Option(help="The percentage of all records that a cluster needs. Lower gives more clusters."),
    ] = None,
    cluster_support: Annotated[
        float | None,
        typer.Option(help="The percentage of a cluster's records that a term needs to count in its favour."),
    ] = None,
    top: Annotated[int | None, typer.Option(help="The most top clusters to make.")] = None,
    date_order: DateOrderOption = None,
    column: ColumnOption = None,
) -> None:
    """Cluster records into the draft of an ontology. Settings left out are chosen from the records."""
    from collab import files

    settings = _settings(global_support=global_support, cluster_support=cluster_support, top=top)
    if scheme and top:
        raise UserError("--top cannot go with --scheme, whose own subjects are the top clusters")
    check_before_harvesting(output, scheme)
    report, scheme_report = files.Report(), files.SchemeReport()
    columns = columns_of(column)
    with local_sources(sources) as names, shown_progress() as progress:
        shape = files.build(
            names,
            target_of(output),
            settings=settings,
            date_order=date_order,
            columns=columns,
            report=report,
            progress=progress,
            scheme=scheme,
            language=language,
            scheme_report=scheme_report,
        )
    print(described(report), file=sys.stderr)
    if scheme:
        print(scheme_report, file=sys.stderr)
    _describe(shape)


def _settings(**options: float | None) -> "ClusterSettings":
    from pydantic import ValidationError

    from collab.cluster import ClusterSettings

    try:
        return ClusterSettings.model_validate(options)
    except ValidationError as invalid:
        error = invalid.errors()[0]
        option = str(error["loc"][0]).replace("_", "-")
        raise UserError(f"--{option} {error['input']:g}: {error['msg'].replace('Input', 'it')}") from None


def _describe(shape: "Shape") -> None:
    if shape.clusters:
        lines = [f"Clusters: {shape.clusters:,}, of which {len(shape.top_clusters):,} at the top."]
    else:
        lines = ["No clusters: too few records share a subject that sets them apart from the rest."]
    lines += [f"{size:>9,}  {label}" for label, size in shape.top_clusters]
    if shape.unplaced:
        lines.append(f"{shape.unplaced:>9,}  (in no cluster)")
    print(*lines, sep="\n", file=sys.stderr)
