"""The base of everything that is stored or sent: immutable, and strict about its fields."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, StringConstraints

from collab.text import clean, one_line


class Value(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True, defer_build=True)


def _not_blank(text: str) -> str:
    if not text:
        raise ValueError("must not be blank")
    return text


Line = Annotated[str, StringConstraints(max_length=500), AfterValidator(one_line), AfterValidator(_not_blank)]
"""A label or a title that someone typed."""

Prose = Annotated[str, StringConstraints(max_length=10_000), AfterValidator(clean)]
"""A note, a reason or a definition that someone typed. It may be empty."""

Statement = Annotated[Prose, AfterValidator(_not_blank)]
