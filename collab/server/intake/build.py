"""From addresses, files and a scheme to an ontology of records. All of it runs in a worker process."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from collab import cluster
from collab.inputs import at_least_one, draft_of, records_in, with_imprint
from collab.kb.knowledge import Knowledge, Node
from collab.kb.ontology import Cluster, Header, Imprint, Ontology, Part, Retired
from collab.kb.outline import Outline
from collab.kb.patch import doc_of
from collab.kb.record import Record
from collab.kb.value import Value
from collab.metadata import DateOrder, Report
from collab.repositories import HarvestProgress, HarvestResult, harvest
from collab.repositories.harvest_range import overlapping
from collab.schemes import FORD, SchemeReport, is_scheme, read_scheme, refusals, scheme_path
from collab.server.classifier.saved import ModelState, model_here, save
from collab.server.intake.spool import spool_ontology
from collab.server.workers import ReportProgress
from collab.translate import is_ontology, read_ontology

if TYPE_CHECKING:
    from collab.cluster.classifier.model import Model

MAX_DESCRIBED = 2000
"""The preview of a draft with more clusters has only their outline."""

_OUTLINE = {"label", "notation", "parent", "level", "records", "position"}
_PARTS: dict[str, type[Part]] = {kind.__name__: kind for kind in (Header, Cluster, Record, Retired)}


class HarvestSource(Value):
    """A repository to harvest. Once harvested, it says where to go on from."""

    url: str
    sets: tuple[str, ...] = ()
    prefix: str | None = None
    since: str | None = None
    until: str | None = None

    def overlapped(self) -> Self:
        """The source with `since` a little earlier, to catch late changes.

        One with `until` is left as it is.
        """
        return self.but(since=overlapping(self.since)) if self.since and not self.until else self


@dataclass
class Inputs:
    """Where some records are to come from. Reading them fills in the fields from `report` on."""

    files: dict[Path, str] = field(default_factory=dict)
    """Each file's path, with the name that its sender gave it."""
    sources: dict[Path, HarvestSource] = field(default_factory=dict)
    """Each repository, by the folder for its pages. An interrupted harvest continues there."""
    date_order: DateOrder | None = None
    allow_private: bool = False
    scheme: tuple[Path, str] | None = None
    """Its path and name. One may also be among the `files`."""
    imprint: Imprint = field(default_factory=Imprint)
    """What the sender says of the review."""
    columns: dict[str, str] = field(default_factory=dict)
    classifier_file: Path | None = None
    """Where to keep the classifier that places the records in a scheme, for the review to take over."""

    report: Report = field(default_factory=Report)
    scheme_report: SchemeReport = field(default_factory=SchemeReport)
    is_drafted: bool = False
    """Whether the records were placed or clustered, and did not come in a tree."""
    model: ModelState | None = None
    """Only a scheme has any use for it."""
    harvested: list[HarvestSource] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def ontology(self, settings: cluster.ClusterSettings, progress: ReportProgress) -> Ontology:
        """A lone ontology of records or scheme is taken as it is. Other records are placed or clustered."""
        return with_imprint(self._parts(settings, progress), self.imprint)

    def graft(self, progress: ReportProgress) -> list[Part]:
        """The parts to hang in another tree. That takes no retired subjects, or statements of the whole."""
        parts = list(self.ontology(cluster.ClusterSettings(), progress))
        for part in parts if self.scheme else ():
            if isinstance(part, Header | Retired):
                self.scheme_report.kept -= len(part.statements)
                left = [part.label] if isinstance(part, Retired) else [each.value for each in part.statements]
                for value in left:
                    self.scheme_report.note("unread", value)
        return parts

    def _parts(self, settings: cluster.ClusterSettings, progress: ReportProgress) -> Ontology:
        for path in list(filter(is_scheme, self.files)):
            if self.scheme:
                raise refusals.second_scheme(self.files[path])
            self.scheme = path, self.files.pop(path)
        if len(self.files) == 1 and not (self.sources or self.scheme):
            ((path, name),) = self.files.items()
            if is_ontology(path):
                progress({"step": "reading"})
                return read_ontology(path, name=name)
        has_records = self.files or self.sources or not self.scheme
        records = at_least_one(self.records(progress), self.names) if has_records else None
        return self.draft(records, settings, progress)

    def draft(
        self, records: Iterator[Record] | None, settings: cluster.ClusterSettings, progress: ReportProgress
    ) -> Ontology:
        """The records under the scheme's subjects, or else under those that are found in them."""
        path, name = self.scheme or (None, None)
        language, self.is_drafted = self.imprint.language, records is not None
        if path:
            progress({"step": "reading"})
            if not self.is_drafted:
                return read_scheme(path, language=language, report=self.scheme_report, name=name)

        def find_model() -> "Model | None":
            model, self.model = model_here(progress)
            return model

        return draft_of(
            records or (),
            settings,
            scheme=path,
            name=name,
            language=language,
            report=self.scheme_report,
            find_model=find_model,
            progress=lambda _, done: progress({"step": "clustering", "done": done}),
            keep=partial(save, self.classifier_file) if self.classifier_file else None,
        )

    def described(self) -> dict[str, Any]:
        """What a draft started from."""
        path, name = self.scheme or (None, "")
        is_built_in = path == scheme_path(FORD)
        start = FORD if is_built_in else "own" if path else "found" if self.is_drafted else "given"
        # A file in the cache is named by its digest.
        scheme = ["" if is_built_in else path.name, name] if path else None
        return {"start": start, "scheme": scheme, "model": self.model, "imprint": self.imprint.model_dump()}

    @property
    def names(self) -> list[str]:
        return [
            *self.files.values(),
            *(each.url for each in self.sources.values()),
        ] or [name for _, name in filter(None, [self.scheme])]

    def records(self, progress: ReportProgress) -> Iterator[Record]:
        names = dict(self.files)
        for folder, source in self.sources.items():
            if (done := self._harvest(source, folder, progress)).pages:
                names[done.folder] = done.url
        progress({"step": "reading"})
        return records_in(
            names,
            self.report,
            self.date_order,
            lambda n: progress({"step": "reading", "records": n}),
            columns=self.columns,
        )

    def summary(self) -> dict[str, Any]:
        """What a moderator is shown about the reading: the report, the harvests' notes and their sources."""
        report = self.report.model_dump(mode="json") | {"deleted": len(self.report.deleted)}
        if self.scheme_report.form:
            report["scheme"] = self.scheme_report.model_dump(mode="json")
        return {
            "report": report,
            "notes": self.notes,
            "sources": [source.model_dump() for source in self.harvested],
        }

    def _harvest(self, source: HarvestSource, folder: Path, progress: ReportProgress) -> HarvestResult:
        def pass_on(news: HarvestProgress) -> None:
            progress(
                {"step": "harvesting", "records": news.records, "expected": news.expected, "note": news.note}
            )

        given = source.model_dump(exclude={"url"})
        done = harvest(source.url, folder, **given, allow_private=self.allow_private, progress=pass_on)
        # The start of a range cannot move past its end.
        since = source.since if source.until else done.response_date
        self.harvested.append(source.but(url=done.url, prefix=done.prefix, since=since))
        self.notes += (f"{done.url}: {note}" for note in done.notes)
        return done


def build(
    inputs: Inputs, settings: cluster.ClusterSettings, target: Path, *, progress: ReportProgress
) -> dict[str, Any]:
    """Save a draft for a moderator to look at, and describe it."""
    return _save(inputs.ontology(settings, progress), target) | inputs.summary() | inputs.described()


def rebuild(
    saved: Path,
    report: dict[str, Any],
    inputs: Inputs,
    settings: cluster.ClusterSettings,
    target: Path,
    *,
    progress: ReportProgress,
) -> dict[str, Any]:
    """Draft a saved draft's records again, under the inputs' scheme. `report` is that of reading them."""
    records = (part for part in _load(saved) if isinstance(part, Record))
    first = next(records, None)
    if first or inputs.scheme:
        parts = inputs.draft(chain([first], records) if first else None, settings, progress)
    else:
        parts = _load(saved)
    report = {name: value for name, value in report.items() if name != "scheme"}
    if inputs.scheme:
        report["scheme"] = inputs.scheme_report.model_dump(mode="json")
    return _save(with_imprint(parts, inputs.imprint), target) | {"report": report} | inputs.described()


def spool_build(saved: Path, imprint: Imprint, lot: str, folder: Path) -> Knowledge:
    return spool_ontology(with_imprint(_load(saved), imprint), lot, folder)


def spool_inputs(inputs: Inputs, lot: str, folder: Path) -> tuple[Knowledge, dict[str, Any]]:
    knowledge = spool_ontology(inputs.ontology(cluster.ClusterSettings(), lambda _: None), lot, folder)
    return knowledge, inputs.summary()


def _save(parts: Ontology, target: Path) -> dict[str, Any]:
    """Save the parts as JSON, one a line, since the XML would lose most of a record. Describe the tree."""

    def written() -> Iterator[Part]:
        with target.open("w", encoding="utf-8", newline="\n") as lines:
            for part in parts:
                lines.write(f"{type(part).__name__} {part.model_dump_json(exclude_defaults=True)}\n")
                yield part

    outline = Outline(written())
    records = sum(1 for _ in outline.records())
    knowledge = outline.knowledge("")
    unplaced = knowledge.clusters[knowledge.top].records if knowledge.top else 0
    return {"records": records, "unplaced": unplaced, "doc": _preview(knowledge)}


def _preview(knowledge: Knowledge) -> dict[str, Any]:
    """A draft's `doc`, without what its preview does not show. A job's result is parsed on the event loop."""
    doc = doc_of(knowledge).but(statements=())
    shown = set(Node.model_fields) - {"statements"} if len(doc.clusters) <= MAX_DESCRIBED else _OUTLINE
    clusters = {id: node.model_dump(mode="json", include=shown) for id, node in doc.clusters.items()}
    left_out = {"clusters"} if len(clusters) <= MAX_DESCRIBED else {"clusters", "edges"}
    return doc.model_dump(mode="json", exclude=left_out) | {"clusters": clusters}


def _load(path: Path) -> Iterator[Part]:
    with path.open(encoding="utf-8", newline="\n") as lines:
        for line in lines:
            kind, _, body = line.partition(" ")
            yield _PARTS[kind].model_validate_json(body)
