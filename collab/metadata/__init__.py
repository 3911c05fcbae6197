"""Reading and writing records in the formats of libraries and repositories, and OntoVC's rules for them.

- `reader` keeps the latest of the entries that `sources` finds in files, folders and `zips`. `file_kinds`
  recognises a file, which `xml/`, `sheets/` or its own format opens. A module of `formats/` finds each value
  and gives it to `record_builder`, which cleans it with `fields/`. `report` counts what was odd.
- `entries` shares that work among the cores.
- `writer` writes records through the same `formats/`.
- `ontovc/` has the crosswalk between the formats, and the rules that records are checked against.
- `dspace/` writes the CSV that carries a review's results back to DSpace.
"""

from typing import TYPE_CHECKING

from collab.lazy import lazy_exports

if TYPE_CHECKING:
    from collab.errors import CutShortError, HtmlPageError, NotRecordsError
    from collab.metadata.dspace.batch_csv import BatchItem, DspaceBatch, write_dspace_batch
    from collab.metadata.dspace.batch_csv import DspaceBatch as Batch
    from collab.metadata.fields.dates import DateOrder
    from collab.metadata.fields.language_codes import language_code, language_tag
    from collab.metadata.ontovc.checks import (
        RULES,
        CheckSummary,
        Finding,
        check,
        is_beyond_format,
        summarise_checks,
    )
    from collab.metadata.ontovc.derivations import derive
    from collab.metadata.ontovc.owl import ontovc_owl
    from collab.metadata.reader import read_records
    from collab.metadata.report import ODDITIES, Report, UnknownColumn
    from collab.metadata.sheets.columns import COLUMN_FIELDS, ColumnChoices, checked_choices
    from collab.metadata.writer import TARGETS, Written, write_records
    from collab.metadata.xml.documents import parse_repaired
    from collab.metadata.xml.payloads import READ_NAMESPACES, XML_FORMATS, XmlFormat, to_element
else:
    __getattr__, __dir__ = lazy_exports(__name__)

__all__ = [
    "COLUMN_FIELDS",
    "ODDITIES",
    "READ_NAMESPACES",
    "RULES",
    "TARGETS",
    "XML_FORMATS",
    "Batch",
    "BatchItem",
    "CheckSummary",
    "ColumnChoices",
    "CutShortError",
    "DateOrder",
    "DspaceBatch",
    "Finding",
    "HtmlPageError",
    "NotRecordsError",
    "Report",
    "UnknownColumn",
    "Written",
    "XmlFormat",
    "check",
    "checked_choices",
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
