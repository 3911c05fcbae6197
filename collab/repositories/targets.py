"""A TOML file that lists the repositories to deposit in."""

import os
import tomllib
from pathlib import Path

from pydantic import ValidationError

from collab.decoding import decode
from collab.errors import InputError
from collab.repositories.depositing import Target


def read_targets(path: Path) -> list[Target]:
    """One target for each `[[target]]` table. `password_env` names the variable that holds its password."""
    try:
        tables = tomllib.loads(decode(path.read_bytes(), str(path)).replace("\r\n", "\n")).get("target")
    except tomllib.TOMLDecodeError as error:
        raise InputError(str(path), f"this is not TOML: {error}") from None
    if not (tables and isinstance(tables, list) and all(isinstance(table, dict) for table in tables)):
        raise InputError(str(path), "expected a [[target]] table for each repository")

    targets = []
    for number, table in enumerate(tables, 1):
        if variable := str(table.pop("password_env", "")):
            if variable not in os.environ:
                raise InputError(str(path), f"target {number}: the variable {variable} is not set")
            table["password"] = os.environ[variable]
        try:
            targets.append(Target.model_validate(table))
        except ValidationError as error:
            problem = error.errors()[0]
            keys = ", ".join([*Target.model_fields, "password_env"])
            cause = f"target {number}, {problem['loc'][0]}: {problem['msg'].lower()}. The keys are {keys}"
            raise InputError(str(path), cause) from None
    return targets
