"""Reading, writing and translating whole files."""

import re
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any, Literal, TypeAlias, get_args

from pyoxigraph import Quad

from collab import limits, saferdf
from collab.atomic import whole_or_nothing
from collab.errors import InputCause, InputError, UserError
from collab.kb.ontology import Cluster, Header, Imprint, Ontology, Part, Retired
from collab.kb.record import Record
from collab.text import one_line
from collab.translate.dspace_vocabulary import vocabulary_text
from collab.translate.eprints_subjects import eprints_text
from collab.translate.iris import DEFAULT_BASE, checked_base
from collab.translate.levels import checked_order
from collab.translate.one_pass import TREE_PARTS, TreeWriter, Writer, write_all
from collab.translate.plain_rdf_xml import PlainReader, rdf_xml_slices
from collab.translate.plain_record import PlainRecord
from collab.translate.rdf_reader import RdfReader, new_spool
from collab.translate.rdf_serialisers import SERIALISERS, Syntax, serialise
from collab.translate.rdf_spool import RdfSpool
from collab.translate.rdf_writer import RdfFileWriter, RdfWriter
from collab.translate.scheme_terms import Version, language_of
from collab.translate.skos_writer import skos_nodes
from collab.translate.slices import NotPlain
from collab.translate.terms import NAMESPACES, namespaces_of
from collab.translate.xml_reader import read_ontology_xml, unpack_xml_record
from collab.translate.xml_writer import XmlWriter

OutputFormat: TypeAlias = Literal["xml", "rdf", "owl", "skos", "dspace-vocabulary", "eprints-subjects"]

_UNREADABLE: dict[saferdf.FileKind, tuple[str, InputCause | None]] = {
    "owlxml": ("this is OWL/XML, which is not read; save it as RDF/XML or Turtle", None),
    "other": (
        "this is not an ontology of records: it is not XML, RDF/XML, Turtle, N-Triples or JSON-LD",
        "not_records",
    ),
}
_PREFIXES = {
    "rdf": [prefix for prefix in NAMESPACES if prefix != "oor"],
    "owl": [prefix for prefix in NAMESPACES if prefix != "or"],
    "skos": ["rdf", "rdfs", "xsd", "owl", "skos", "skosxl", "dc", "dcterms", "schema"],
}
SYNTAX_BY_SUFFIX: dict[str, Syntax] = {".ttl": "turtle", ".nt": "ntriples", ".jsonld": "jsonld"}
_OUR_NAMESPACE = re.compile(r"sigepr?\\?/recursos\\?/ontologyofrecords")


def is_ontology(path: Path) -> bool:
    """Whether a file looks like an ontology of records, and not like metadata. It may still be invalid."""
    try:
        with path.open("rb") as stream:
            head = saferdf.recognise(stream, path.name)
    except InputError:
        return False
    if head.kind == "xml":
        return head.root.lower() == "ontologyofrecords"
    return head.kind != "other" and _OUR_NAMESPACE.search(head.text) is not None


def read_ontology(path: Path, *, name: str | None = None) -> Iterator[Part]:
    """Yield the parts of an XML, RDF or OWL file. A fault raises `InputError`, perhaps after some parts."""
    with _opened(path, name or str(path)) as source:
        for part in source.parts:
            yield part if type(part) in TREE_PARTS else source.unpack(part).record()


def write_ontology(
    parts: Iterable[Any],
    out: IO[bytes],
    *,
    to: OutputFormat = "xml",
    syntax: Syntax = "xml",
    base: str = DEFAULT_BASE,
    title: str = "",
    language: str = "",
    version: Version | None = None,
    record_of: Callable[[Any], Record] | None = None,
) -> None:
    """Write the parts in one format. The same parts always give the same bytes.

    `language` is that of the labels, unless the header states theirs. For DSpace it chooses translations.
    The OWL and the SKOS say which `version` they are.

    With `record_of`, each record is given as some cheap thing that can be pickled, such as its stored JSON.
    That function makes the `Record` of it, on whichever core then renders the record.
    """
    write_ontologies(
        parts,
        {to: out},
        syntax=syntax,
        base=base,
        title=title,
        language=language,
        version=version,
        record_of=record_of,
    )


def write_ontologies(
    parts: Iterable[Any],
    outs: Mapping[OutputFormat, IO[bytes]],
    *,
    syntax: Syntax = "xml",
    base: str = DEFAULT_BASE,
    title: str = "",
    language: str = "",
    version: Version | None = None,
    record_of: Callable[[Any], Record] | None = None,
) -> None:
    """`write_ontology` in several formats at once, so that each record is read and made only once."""
    writers = [_writer(out, to, syntax, base, title, language, version) for to, out in outs.items()]
    unpack = (lambda packed: PlainRecord.of(record_of(packed))) if record_of else None
    write_all(in_language(checked_order(parts), language), writers, unpack)


def _writer(
    out: IO[bytes],
    to: OutputFormat,
    syntax: Syntax,
    base: str,
    title: str,
    language: str,
    version: Version | None,
) -> Writer:
    _check_choices(to, syntax)
    base, title = checked_base(base), one_line(title)
    if to == "xml":
        return XmlWriter(out)
    if to in ("dspace-vocabulary", "eprints-subjects"):
        text_of = vocabulary_text if to == "dspace-vocabulary" else eprints_text
        return TreeWriter(out, partial(text_of, title=title, language=language))
    namespaces = namespaces_of(*_PREFIXES[to])
    if to == "skos":
        nodes_of = partial(skos_nodes, base=base, title=title, version=version)
        return TreeWriter(out, lambda tree: serialise(nodes_of(tree), syntax, namespaces))
    nodes = RdfWriter(base, owl=to == "owl", title=title, version=version)
    return RdfFileWriter(out, nodes, SERIALISERS[syntax](namespaces))


def in_language(parts: Ontology, language: str) -> Iterator[Part]:
    """The parts with a language for their labels, unless their header states one."""
    for part in parts:
        if type(part) is Header and language and not language_of(part):
            part = part.but(imprint=(part.imprint or Imprint()).but(language=language))
        yield part


def translate_file(
    source: Path,
    target: Path | IO[bytes],
    *,
    to: OutputFormat,
    syntax: Syntax | None = None,
    base: str | None = None,
    title: str | None = None,
    language: str = "",
    name: str | None = None,
    version: Version | None = None,
) -> None:
    """The target gets the whole translation or nothing. The base and title default to the source's."""
    syntax = syntax or SYNTAX_BY_SUFFIX.get(target.suffix.lower() if isinstance(target, Path) else "", "xml")
    _check_choices(to, syntax)
    base = None if base is None else checked_base(base)
    with whole_or_nothing(target) as out, _opened(source, name or str(source)) as read:
        base, title = base or read.base or DEFAULT_BASE, read.title if title is None else title
        writer = _writer(out, to, syntax, base, title, language, version)
        write_all(in_language(checked_order(read.parts), language), [writer], read.unpack)


@dataclass
class Summary:
    records: int = 0
    clusters: int = 0
    retired: int = 0
    deepest_level: int = 0


def summarise(parts: Ontology) -> Summary:
    summary = Summary()
    for part in parts:
        if isinstance(part, Record):
            summary.records += 1
        elif isinstance(part, Cluster):
            summary.clusters += 1
            summary.deepest_level = max(summary.deepest_level, part.level)
        elif isinstance(part, Retired):
            summary.retired += 1
    return summary


@dataclass(frozen=True)
class _Source:
    parts: Iterator[Any]
    """With each record packed, as its reader set it aside."""
    unpack: Callable[[Any], PlainRecord]
    base: str | None = None
    title: str = ""


@contextmanager
def _opened(path: Path, name: str) -> Iterator[_Source]:
    with ExitStack() as stack:
        try:
            stream: IO[bytes] = stack.enter_context(path.open("rb"))
        except OSError as error:
            raise InputError(name, error.strerror or "it cannot be opened") from None
        stream = stack.enter_context(saferdf.rewindable(stream, name, limits.MAX_FILE_BYTES))
        kind = saferdf.recognise(stream, name).kind
        if kind in _UNREADABLE:
            reason, cause = _UNREADABLE[kind]
            raise InputError(name, reason, cause=cause)
        if kind == "xml":
            yield _Source(read_ontology_xml(stream, name), unpack_xml_record)
            return
        try:
            reader = RdfReader(_spooled(stream, name, stack), name)
            yield _Source(reader.parts(), reader.unpack, reader.base, reader.title)
        except sqlite3.OperationalError as error:
            raise OSError(f"the temporary folder cannot hold {name}: {error}") from error


def _spooled(stream: IO[bytes], name: str, stack: ExitStack) -> RdfSpool:
    def fill(quads: Iterable[Quad]) -> RdfSpool:
        spool = stack.enter_context(closing(new_spool()))
        spool.fill(quads)
        return spool

    with suppress(NotPlain), ExitStack() as attempt:
        spool = attempt.enter_context(closing(new_spool()))
        spool.fill_on_cores(PlainReader(spool.name_of).descriptions, rdf_xml_slices(stream))
        stack.enter_context(attempt.pop_all())
        return spool
    return saferdf.read_rdf(stream, name, fill, base=DEFAULT_BASE)


def _check_choices(to: str, syntax: str) -> None:
    for given, choices in ((to, get_args(OutputFormat)), (syntax, get_args(Syntax))):
        if given not in choices:
            raise UserError(f"{given!r} is not one of {', '.join(choices)}")
    if to not in ("rdf", "owl", "skos") and syntax != "xml":
        always = "plain text" if to == "eprints-subjects" else "XML"
        raise UserError(f"{to} is always {always}; the syntax {syntax} is for rdf, owl and skos")
