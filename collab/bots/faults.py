"""Which of a record's findings are its own fault, and not that of the format that it came in. No I/O."""

from collab.kb.record import Record
from collab.metadata import Finding
from collab.translate.record_terms import FIELD_TERMS

_BEYOND_THE_FORMAT = {
    "oai_dc": {"thesis-without-advisor", "thesis-without-defence-date"},
    "qdc": {"thesis-without-advisor"},
    "etdms": {"thesis-without-defence-date"},
    "lom": {"thesis-without-defence-date", "embargo-without-end"},
}
_BEYOND_THE_XML = FIELD_TERMS.keys() - {"keywords", "abstracts", "datestamp"}


def is_excused(record: Record, finding: Finding) -> bool:
    """Whether what it lacks is something that its source has no place for."""
    if finding.rule == "no-creator":
        # An ontology's XML keeps eight fields and no author, yet still names the format first harvested.
        return not any(getattr(record, field) for field in _BEYOND_THE_XML)
    return finding.rule in _BEYOND_THE_FORMAT.get(record.metadata_format, ())
