"""Carrying out a deposit. For a worker process."""

import shutil
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from collab.kb.record import Record
from collab.repositories import Target, deposit


def send(
    record: Record,
    files: Sequence[tuple[Path, str]],
    targets: Sequence[Target],
    again: bool,
    allow_private: bool,
    journal: Path,
    scratch: Path,
    progress: Callable[[dict[str, Any]], None],
) -> list[dict[str, str]]:
    """Each target's result. `files` are copies in the cache, with the names that they are to have."""
    named = []
    for number, (path, name) in enumerate(files):
        (scratch / str(number)).mkdir()
        named.append(shutil.copyfile(path, scratch / str(number) / _file_name(name)))
    results = []
    for number, target in enumerate(targets):
        progress({"step": "depositing", "done": number / len(targets)})
        [sent] = deposit(record, named, [target], journal=journal, allow_private=allow_private, again=again)
        outcome = {name: getattr(sent, name) for name in ("outcome", "message", "location", "format")}
        results.append({"url": target.url, "collection": target.collection, **outcome})
    return results


def _file_name(name: str) -> str:
    """One that any disk can hold, with its extension."""
    return Path(name.encode()[-200:].decode(errors="ignore")).name.strip(".") or "file"
