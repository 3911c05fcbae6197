"""`collab build`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from collab.cli.commands.metadata import Dates, Sources
from collab.errors import InputError, UserError

if TYPE_CHECKING:
    from collab.cluster import Settings, Shape
    from collab.kb.record import Record

app = typer.Typer()


@app.command()
def build(
    sources: Sources,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", help="The XML file to write (standard output if omitted).")
    ] = None,
    global_support: Annotated[
        float | None,
        typer.Option(help="The percentage of all records that a cluster needs. Lower gives more clusters."),
    ] = None,
    cluster_support: Annotated[
        float | None,
        typer.Option(help="The percentage of a cluster's records that a term needs to count in its favour."),
    ] = None,
    top: Annotated[int | None, typer.Option(help="The most top clusters to make.")] = None,
    dates: Dates = None,
) -> None:
    """Cluster records into the draft of an ontology. Settings left out are chosen from the records."""
    from collab.cli.sources import local_sources
    from collab.cluster import Shape, build_ontology
    from collab.translate import write_ontology
    from collab.translate.saving import whole_or_nothing

    settings = _settings(global_support=global_support, cluster_support=cluster_support, top=top)
    if out and out.resolve() in (Path(source).resolve() for source in sources):
        raise InputError(str(out), "it is also a source, and would be overwritten")
    shape = Shape()
    # The output is opened first, so that a wrong path is refused before a long harvest.
    with whole_or_nothing(out or sys.stdout.buffer) as stream, local_sources(sources) as paths:
        records = _records(dict(zip(paths, sources, strict=True)), dates)
        with _shown_progress() as progress:
            today = datetime.now(UTC).date().isoformat()
            parts = build_ontology(records, settings, date=today, progress=progress)
        write_ontology(shape.counting(parts), stream)
    _describe(shape)


def _settings(**options: float | None) -> "Settings":
    from pydantic import ValidationError

    from collab.cluster import Settings

    try:
        return Settings.model_validate(options)
    except ValidationError as invalid:
        error = invalid.errors()[0]
        option = str(error["loc"][0]).replace("_", "-")
        raise UserError(f"--{option} {error['input']:g}: {error['msg'].replace('Input', 'it')}") from None


def _records(names: dict[Path, str], dates: str | None) -> Iterator["Record"]:
    """Those in metadata files, and then any others in ontologies that are to be clustered afresh."""
    from collab.kb.record import Record
    from collab.metadata import DateOrder, Report, read_records
    from collab.translate import is_ontology, read_ontology

    ontologies = [path for path in names if path.is_file() and is_ontology(path)]
    others = [path for path in names if path not in ontologies]
    report, order = Report(), DateOrder(dates) if dates else None
    seen: set[str] = set()
    for record in read_records(others, report, names=names, date_order=order):
        seen.add(record.identifier)
        yield record
    if others:
        print(report, file=sys.stderr)
    deleted = set(report.deleted)
    for part in chain.from_iterable(map(read_ontology, ontologies)):
        if isinstance(part, Record) and part.identifier not in seen and part.identifier not in deleted:
            seen.add(part.identifier)
            yield part
    if not seen:
        raise InputError(", ".join(names.values()), "there are no live records to cluster")


@contextmanager
def _shown_progress() -> Iterator[Callable[[str, float], None]]:
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=1)
        yield lambda step, done: bar.update(task, description=step, completed=done)


def _describe(shape: "Shape") -> None:
    if shape.clusters:
        lines = [f"Clusters: {shape.clusters:,}, of which {len(shape.top_clusters):,} at the top."]
    else:
        lines = ["No clusters: too few records share a subject that sets them apart from the rest."]
    lines += [f"{size:>9,}  {label}" for label, size in shape.top_clusters]
    if shape.unplaced:
        lines.append(f"{shape.unplaced:>9,}  (in no cluster)")
    print(*lines, sep="\n", file=sys.stderr)
