"""A record as the readers give it and the writers take it, so that a translation need not make a `Record`."""

import re
from typing import Any, NamedTuple

from collab.kb.record import KEYWORD_SEPARATOR, Agent, Record, Text
from collab.translate.record_view import RecordView, view_of

_KINDS: dict[str, Any] = {field: info.annotation for field, info in Record.model_fields.items()}
WHOLE_IN_THE_VIEW = frozenset(("identifier", "title", "url", "provider", "metadata_format"))
STRING_FIELDS = frozenset(field for field, kind in _KINDS.items() if kind is str)
TEXT_FIELDS = frozenset(field for field, kind in _KINDS.items() if kind == tuple[Text, ...])
AGENT_FIELDS = frozenset(field for field, kind in _KINDS.items() if kind == tuple[Agent, ...])

# Splitting only between two words leaves no keyword blank or padded, and joining restores the text.
_SEPARATOR = re.escape(KEYWORD_SEPARATOR)
_BETWEEN_KEYWORDS = re.compile(rf"{_SEPARATOR}(?<=\S{_SEPARATOR})(?=\S)")


class PlainRecord(NamedTuple):
    view: RecordView
    others: dict[str, Any]
    """The fields that the view lacks or has only in part, in the order of `Record`'s.

    A `Text` is a pair of its value and its language, and an `Agent` is a dictionary.
    """

    @classmethod
    def of(cls, record: Record) -> "PlainRecord":
        others = {
            field: value for field, value in vars(record).items() if value and field not in WHOLE_IN_THE_VIEW
        }
        for field in TEXT_FIELDS.intersection(others):
            others[field] = [(text.value, text.language) for text in others[field]]
        for field in AGENT_FIELDS.intersection(others):
            others[field] = list(map(vars, others[field]))
        return cls(view_of(record), others)

    @classmethod
    def of_view(cls, view: RecordView) -> "PlainRecord":
        return cls(view, {"keywords": keywords_in(view.subject)})

    def record(self) -> Record:
        view = self.view
        fields: dict[str, Any] = {
            "identifier": view.identifier,
            "datestamp": view.datestamp,
            "provider": view.dataprovider,
            "metadata_format": view.metadataformat,
            "title": view.title,
            "abstracts": (view.description,) if view.description else (),
            "url": view.url,
            **self.others,
        }
        for field in TEXT_FIELDS.intersection(self.others):
            fields[field] = [{"value": value, "language": language} for value, language in fields[field]]
        return Record(**fields)


def keywords_in(subject: str) -> list[tuple[str, str]]:
    """The keywords that a view's subject joins, each with no language."""
    return [(keyword, "") for keyword in _BETWEEN_KEYWORDS.split(subject)] if subject else []
