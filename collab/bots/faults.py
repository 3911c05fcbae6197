"""Which of a record's findings are its own fault, and not that of the format that it came in. No I/O."""

from collab.kb.record import Record
from collab.metadata import Finding, is_beyond_format
from collab.translate.record_terms import FIELD_TERMS

_BEYOND_THE_XML = FIELD_TERMS.keys() - {"keywords", "abstracts", "datestamp"}


def is_excused(record: Record, finding: Finding) -> bool:
    """Whether what it lacks is something that its source has no place for."""
    if finding.rule == "no-creator":
        # An ontology's XML keeps eight fields and no author, yet still names the format first harvested.
        return not any(getattr(record, field) for field in _BEYOND_THE_XML)
    return is_beyond_format(record, finding)
