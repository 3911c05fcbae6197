"""Taking changes apart, and making amendments."""

from collections.abc import Iterator
from typing import Any

from pydantic_core import to_jsonable_python

from collab.kb.changes import Amend, Batch, Change, Revert
from collab.kb.changes.amend import value_of
from collab.kb.changes.step import Step
from collab.kb.record import Record


def steps_of(change: Change | None) -> Iterator[Step]:
    """The single changes in a batch or a revert, or else the change itself."""
    if isinstance(change, Batch):
        for single in change.changes:
            yield from steps_of(single)
    elif isinstance(change, Revert) and change.steps:
        yield from change.steps
    elif change is not None:
        yield change


def amendment(record: Record, field: str, value: Any) -> Amend:
    """It applies only while the field is as it is in this copy of the record."""
    return Amend(
        record=record.identifier, field=field, value=to_jsonable_python(value), was=value_of(record, field)
    )
