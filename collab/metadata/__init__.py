"""Records to and from Dublin Core, MODS, DataCite, LOM and spreadsheets, and OntoVC's rules for them."""

from collab.metadata.checks import RULES, CheckSummary, Finding, check, is_beyond_format, summarise_checks
from collab.metadata.dates import DateOrder
from collab.metadata.documents import parse_repaired
from collab.metadata.dspace_batch import Batch, BatchItem, write_dspace_batch
from collab.metadata.errors import CutShortError, HtmlPageError, NotRecordsError
from collab.metadata.languages import language_code, language_tag
from collab.metadata.owl import ontovc_owl
from collab.metadata.payloads import READ_NAMESPACES, XML_FORMATS, XmlFormat, to_element
from collab.metadata.reading import read_records
from collab.metadata.report import ODDITIES, Report
from collab.metadata.rules import derive
from collab.metadata.writing import TARGETS, Written, write_records

__all__ = [
    "ODDITIES",
    "READ_NAMESPACES",
    "RULES",
    "TARGETS",
    "XML_FORMATS",
    "Batch",
    "BatchItem",
    "CheckSummary",
    "CutShortError",
    "DateOrder",
    "Finding",
    "HtmlPageError",
    "NotRecordsError",
    "Report",
    "Written",
    "XmlFormat",
    "check",
    "derive",
    "is_beyond_format",
    "language_code",
    "language_tag",
    "ontovc_owl",
    "parse_repaired",
    "read_records",
    "summarise_checks",
    "to_element",
    "write_dspace_batch",
    "write_records",
]
