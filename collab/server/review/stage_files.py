"""Writing a group's files, in a worker process."""

from contextlib import ExitStack
from itertools import chain
from pathlib import Path

from collab.kb.knowledge import Knowledge
from collab.kb.ontology import Header, Imprint
from collab.kb.personal_details import without_personal_details
from collab.server.releases.replay import LogPosition, release_info_at
from collab.server.review.catalogue import record_in, stored_bodies
from collab.translate import DEFAULT_BASE, translate_file, write_ontologies
from collab.translate.ontology_files import OutputFormat


def export(
    database_url: str,
    knowledge: Knowledge,
    imprint: Imprint,
    targets: dict[OutputFormat, Path],
    base: str = DEFAULT_BASE,
    title: str = "",
) -> None:
    """Write some knowledge with its records, in each of some formats. Any of them may be published."""
    with stored_bodies(database_url, knowledge) as parts, ExitStack() as files:
        header = next(parts)
        assert isinstance(header, Header)
        write_ontologies(
            chain([header.but(imprint=imprint)], parts),
            {format: files.enter_context(path.open("wb")) for format, path in targets.items()},
            base=base,
            title=title,
            record_of=lambda body: without_personal_details(record_in(body, knowledge)),
        )


def make_xml_and_rdf(position: LogPosition, knowledge: Knowledge, xml: Path, rdf: Path) -> None:
    """Both are made from the knowledge, since the XML has no room for most of what is said of a subject."""
    about = release_info_at(position)
    export(position.database_url, knowledge, about.imprint, {"xml": xml, "rdf": rdf}, about.base, about.title)


def make_owl(position: LogPosition, rdf: Path, owl: Path) -> None:
    translate_file(rdf, owl, to="owl", version=release_info_at(position).version)
