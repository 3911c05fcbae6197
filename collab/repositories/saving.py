"""Writing the files that let interrupted work continue."""

from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from collab.errors import InputError
from collab.saving import whole_or_nothing

Model = TypeVar("Model", bound=BaseModel)


def save(path: Path, data: bytes) -> None:
    with whole_or_nothing(path) as file:
        file.write(data)


def load(path: Path, model: type[Model], remedy: str) -> Model | None:
    try:
        return model.model_validate_json(path.read_bytes())
    except FileNotFoundError:
        return None
    except ValidationError:
        raise InputError(str(path), f"this file is damaged or from a later version; {remedy}") from None
