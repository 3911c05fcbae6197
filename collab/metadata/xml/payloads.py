"""Recognises the XML format of a record's metadata (its payload), and reads or writes it in that format."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from lxml import etree

from collab.errors import UserError
from collab.kb.record import Record
from collab.metadata.formats import datacite, digital_commons, dublin_core, eprints, lom, marc, mods, xoai
from collab.metadata.ontovc.derivations import derive
from collab.metadata.record_builder import Fields, RecordBuilder
from collab.metadata.xml.paths import children, name_of
from collab.safexml import Element

XSI = "http://www.w3.org/2001/XMLSchema-instance"


@dataclass(frozen=True)
class XmlFormat:
    """A format that is written, as OAI-PMH's `ListMetadataFormats` describes it."""

    prefix: str
    namespace: str
    schema: str
    root: str
    write: Callable[[Record, Element], None]


_OAI_DC = XmlFormat(
    "oai_dc",
    "http://www.openarchives.org/OAI/2.0/oai_dc/",
    "http://www.openarchives.org/OAI/2.0/oai_dc.xsd",
    "dc",
    dublin_core.write,
)
_MODS = XmlFormat(
    "mods",
    "http://www.loc.gov/mods/v3",
    "http://www.loc.gov/standards/mods/v3/mods-3-7.xsd",
    "mods",
    mods.write,
)
_DATACITE = XmlFormat(
    "datacite",
    "http://datacite.org/schema/kernel-4",
    "https://schema.datacite.org/meta/kernel-4/metadata.xsd",
    "resource",
    datacite.write,
)
_LOM = XmlFormat(
    "lom", "http://ltsc.ieee.org/xsd/LOM", "http://ltsc.ieee.org/xsd/lomv1.0/lom.xsd", "lom", lom.write
)
XML_FORMATS = {xml_format.prefix: xml_format for xml_format in (_OAI_DC, _MODS, _DATACITE, _LOM)}

READ_NAMESPACES = (
    "http://www.dspace.org/xmlns/dspace/dim",
    "http://www.lyncode.com/xoai",
    "http://www.ndltd.org/standards/metadata/etdms/1.1/",
    "http://www.ndltd.org/standards/metadata/etdms/1.0/",
    _MODS.namespace,
    "http://namespace.openaire.eu/schema/oaire/",
    _DATACITE.namespace,
    "http://schema.datacite.org/oai/oai-1.1/",
    "http://datacite.org/schema/kernel-3",
    "http://schema.datacite.org/oai/oai-1.0/",
    _LOM.namespace,
    "http://www.imsglobal.org/xsd/imsmd_v1p2",
    "http://www.imsglobal.org/xsd/imsmd_rootv1p2p1",
    "http://worldcat.org/xmlschemas/qdc-1.0/",
    "http://dspace.org/qualifieddc/",
    dublin_core.DCTERMS,
    _OAI_DC.namespace,
    # Rich from a catalogue, but poorer than `oai_dc` from DSpace or OJS.
    marc.NAMESPACE,
    # Last, because what METS wraps is not known until it comes.
    "http://www.loc.gov/METS/",
)
"""The metadata namespaces that are read, richest first."""

_READERS = {
    "oai_dc": dublin_core.read,
    "qdc": dublin_core.read,
    "etdms": dublin_core.read,
    "dim": dublin_core.read_dim,
    "xoai": xoai.read,
    "mods": mods.read,
    "datacite": datacite.read,
    "lom": lom.read,
    "marc": marc.read_xml,
    "eprints": eprints.read,
    "digital_commons": digital_commons.read,
}
ROOTS = {
    "dc": "oai_dc",
    "qualifieddc": "qdc",
    "qdc": "qdc",
    "thesis": "etdms",
    "dim": "dim",
    "dublin_core": "dim",
    "mods": "mods",
    "lom": "lom",
    "obaa": "lom",
}
_DC_TAGS = (f"{{{dublin_core.DC}}}", f"{{{dublin_core.DCTERMS}}}")
_VOCABULARY_CLASS = re.compile(r"/(?:skos/core|owl)#")
_DATACITE_PARTS = {"titles", "creators", "publicationyear", "resourcetype"}


def payload_format(element: Element) -> str:
    """The format of which an element is the root, or nothing."""
    name = name_of(element)
    if name in ROOTS:
        return ROOTS[name]
    if name == "resource" and any(name_of(inner) in _DATACITE_PARTS for inner in element):
        return "datacite"
    if name == "metadata" and any(name_of(inner) == "element" for inner in element):
        return "xoai"
    if name == "record" and any(name_of(inner) in ("leader", "datafield") for inner in element):
        return "marc"
    if name == "eprint" and any(name_of(inner) in ("eprintid", "title") for inner in element):
        return "eprints"
    if name == "document" and digital_commons.is_document(element):
        return "digital_commons"
    if any(inner.tag.startswith(_DC_TAGS) and name_of(inner) in ("title", "creator") for inner in element):
        return "" if _is_vocabulary(element) else "qdc"
    return ""


def _is_vocabulary(element: Element) -> bool:
    """A scheme, a concept or an ontology in RDF may have a title in Dublin Core too."""
    types = (address for inner in children(element, "type") for address in inner.values())
    return any(_VOCABULARY_CLASS.search(str(name)) for name in (element.tag, *types))


def find_payloads(element: Element) -> Iterator[Element]:
    """The roots of the records at or below an element. A METS document describes one item."""
    if payload_format(element):
        yield element
        return
    for inner in element:
        for payload in find_payloads(inner):
            yield payload
            if name_of(element) == "mets":
                return


def read_payload(payload: Element, builder: RecordBuilder) -> Fields:
    name = payload_format(payload)
    _READERS[name](payload, builder)
    fields = builder.finish()
    fields["metadata_format"] = name
    return fields


def to_element(record: Record, format: str) -> Element:
    """A record, with what the rules derive for it, as one of `XML_FORMATS`."""
    if format not in XML_FORMATS:
        raise UserError(
            f"{format!r} is not a format that can be written; choose from {', '.join(XML_FORMATS)}"
        )
    target = XML_FORMATS[format]
    own = (
        {"oai_dc": target.namespace, "dc": dublin_core.DC} if target is _OAI_DC else {None: target.namespace}
    )
    root = etree.Element(f"{{{target.namespace}}}{target.root}", nsmap={**own, "xsi": XSI})  # type: ignore[dict-item]
    root.set(f"{{{XSI}}}schemaLocation", f"{target.namespace} {target.schema}")
    target.write(derive(record), root)
    return root
