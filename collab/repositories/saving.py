"""Writing the files that let interrupted work continue."""

import os
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from collab.errors import InputError

Model = TypeVar("Model", bound=BaseModel)


def save(path: Path, data: bytes) -> None:
    """Replace a file whole or not at all. The caller holds a lock on it."""
    partial = path.with_name(f".{path.name}.partial")
    with partial.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    partial.replace(path)


def load(path: Path, model: type[Model], remedy: str) -> Model | None:
    try:
        return model.model_validate_json(path.read_bytes())
    except FileNotFoundError:
        return None
    except ValidationError:
        raise InputError(str(path), f"this file is damaged or from a later version; {remedy}") from None
