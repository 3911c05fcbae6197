"""What has been sent where. SWORD has no way to repeat a request safely, so we remember for it."""

import hashlib
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from filelock import FileLock, Timeout
from pydantic import BaseModel, Field

from collab.errors import InputError
from collab.repositories.saving import load, save

Stage = Literal["new", "creating", "created", "filling", "completing", "done"]


class Item(BaseModel):
    """One record in one collection. Each stage is written down before its request is sent."""

    version: Literal[1] = 1
    record: str
    collection: str
    stage: Stage = "new"
    marker: str = Field(default_factory=lambda: str(uuid.uuid4()))
    """Sent as the Slug and in the entry's id, to recognise the item if the reply is lost."""
    fingerprint: str = ""
    format: str = ""
    one_request: bool = False
    edit_iri: str = ""
    page: str = ""


class Journal:
    def __init__(self, folder: Path, record: str, collection: str) -> None:
        name = hashlib.sha256(f"{record}\n{collection}".encode()).hexdigest()[:32]
        self._path = folder / f"{name}.json"
        self._record, self._collection = record, collection

    @contextmanager
    def locked(self) -> Iterator[None]:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        try:
            held = FileLock(self._path.with_suffix(".lock")).acquire(blocking=False)
        except Timeout:
            raise InputError(self._collection, "this record is being deposited there right now") from None
        with held:
            yield

    def read(self) -> Item:
        return load(self._path, Item, "look in the repository before you remove it") or self.blank()

    def blank(self) -> Item:
        return Item(record=self._record, collection=self._collection)

    def write(self, item: Item) -> None:
        save(self._path, item.model_dump_json(indent=2).encode())
