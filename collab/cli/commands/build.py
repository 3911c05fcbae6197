"""`collab build`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import IO, TYPE_CHECKING, Annotated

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
    from collab.cluster import build_ontology, shape_of
    from collab.translate import write_ontology

    settings = _settings(global_support=global_support, cluster_support=cluster_support, top=top)
    if out and out.resolve() in (Path(source).resolve() for source in sources):
        raise InputError(str(out), "it is also a source, and would be overwritten")
    # The output is opened first, so that a wrong path is refused before a long harvest.
    with _output(out) as stream, local_sources(sources) as paths:
        records = _records(dict(zip(paths, sources, strict=True)), dates)
        with _shown_progress() as progress:
            today = datetime.now(UTC).date().isoformat()
            parts = list(build_ontology(records, settings, date=today, progress=progress))
        write_ontology(parts, stream)
    _describe(shape_of(parts))


def _settings(**options: float | None) -> "Settings":
    from pydantic import ValidationError

    from collab.cluster import Settings

    try:
        return Settings.model_validate(options)
    except ValidationError as invalid:
        error = invalid.errors()[0]
        option = str(error["loc"][0]).replace("_", "-")
        raise UserError(f"--{option} {error['input']:g}: {error['msg'].replace('Input', 'it')}") from None


def _records(names: dict[Path, str], dates: str | None) -> list["Record"]:
    """Those in metadata files, and those in any ontology that is to be clustered afresh."""
    from collab.kb.record import Record
    from collab.metadata import DateOrder, Report, read_records
    from collab.translate import is_ontology, read_ontology

    ontologies = [path for path in names if path.is_file() and is_ontology(path)]
    parts = (part for path in ontologies for part in read_ontology(path))
    records = {part.identifier: part for part in parts if isinstance(part, Record)}
    if others := [path for path in names if path not in ontologies]:
        report = Report()
        for record in read_records(
            others, report, names=names, date_order=DateOrder(dates) if dates else None
        ):
            records[record.identifier] = record
        for identifier in report.deleted:
            records.pop(identifier, None)
        print(report, file=sys.stderr)
    if not records:
        raise InputError(", ".join(names.values()), "there are no live records to cluster")
    return list(records.values())


@contextmanager
def _output(out: Path | None) -> Iterator[IO[bytes]]:
    from collab.translate.files import _whole_or_nothing

    with _whole_or_nothing(out or sys.stdout.buffer) as stream:
        yield stream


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
