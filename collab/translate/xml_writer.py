"""Writes an ontology of records as the XML that its DTD describes."""

from collections.abc import Iterator
from io import BytesIO
from typing import IO

from collab.kb.ontology import Cluster, Header, Ontology
from collab.safexml import DECLARATION, attribute, encode, escape_markup
from collab.translate.datestamps import day_or_nothing
from collab.translate.one_pass import Run, TreePart, write_all
from collab.translate.record_view import OPTIONAL, RecordView
from collab.translate.scheme_terms import language_of
from collab.translate.statements import bcp47_tag
from collab.translate.xml_marks import mark, seem_own_names


class XmlWriter:
    def __init__(self, out: IO[bytes]) -> None:
        self._out = out
        self._header: Header | None = None
        self._clusters: list[Cluster] = []

    def write_part(self, part: TreePart) -> None:
        if isinstance(part, Cluster):
            self._close_cluster()
            self._clusters.append(part)
            self._write(
                f"  <cluster>\n    <label>{escape_markup(part.label)}</label>\n",
                f"    <level>{part.level}</level>\n",
            )
        elif isinstance(part, Header):
            self._header, language = part, bcp47_tag(language_of(part))
            self._write(
                DECLARATION + (language and mark("language", language)),
                f'<ontologyofrecords date="{day_or_nothing(part.date)}">\n',
                f'  <algorithm name="FIHC" globalsupport={attribute(part.global_support)}',
                f" clustersupport={attribute(part.cluster_support)}/>\n",
            )

    def render(self, run: Run) -> bytes:
        return encode(_record(record.view) for record in run.records)

    def write_run(self, rendered: bytes) -> None:
        self._out.write(rendered)

    def finish(self) -> None:
        self._close_cluster()
        self._write("</ontologyofrecords>\n")
        if self._header and self._header.own_names != seem_own_names(self._clusters):
            self._write(mark("own-names", "yes" if self._header.own_names else "no"))

    def _close_cluster(self) -> None:
        if self._clusters:
            self._write("  </cluster>\n")

    def _write(self, *pieces: str) -> None:
        self._out.write(encode(pieces))


def xml_text(parts: Ontology) -> Iterator[str]:
    """The XML of a few parts, which need not be a whole ontology."""
    write_all(parts, [XmlWriter(out := BytesIO())], None)
    yield out.getvalue().decode()


def _record(view: RecordView) -> str:
    fields = [
        f"      <{name}>{escape_markup(text)}</{name}>\n"
        for name, text in zip(RecordView._fields, view, strict=True)
        if text or name not in OPTIONAL
    ]
    return f"    <record>\n{''.join(fields)}    </record>\n"
