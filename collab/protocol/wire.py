"""Commands and messages to and from JSON."""

import hashlib
import json
from itertools import islice
from typing import Any

from pydantic import ConfigDict, TypeAdapter, ValidationError
from pydantic_core import from_json

from collab.protocol.commands import Command, CommandId, Request
from collab.protocol.events import Event
from collab.protocol.messages import Error, Message
from collab.protocol.refusal import Code

MAX_FRAME_BYTES = 2**20
"""Of a command, and of any other JSON request."""

_PLAIN_WORDS = {
    "string_pattern_mismatch": "is empty, too long or has characters that it cannot hold",
    "too_long": "can be at most {max_length} long",
    "extra_forbidden": "there is no such field",
    "union_tag_not_found": "{discriminator} is missing",
    "union_tag_invalid": "{discriminator} must be one of {expected_tags}, not '{tag}'",
}

_AT_FIRST_USE = ConfigDict(defer_build=True)
COMMAND: TypeAdapter[Command] = TypeAdapter(Command, config=_AT_FIRST_USE)
EVENT: TypeAdapter[Event] = TypeAdapter(Event, config=_AT_FIRST_USE)
_COMMAND_ID: TypeAdapter[CommandId] = TypeAdapter(CommandId)


def parse_command(text: str | bytes) -> Command | Error:
    """A frame's command, or the error that answers it."""
    try:
        return COMMAND.validate_json(text)
    except ValidationError as error:
        first = error.errors()[0]
        code: Code = "invalid"
        if first["type"] in ("json_invalid", "string_unicode"):
            code = "bad_json"
        elif first["type"].startswith("union_tag") and not first["loc"]:
            code = "unknown_type"
        return Error(id=_id_in(text), code=code, message=explain(error, skip=1))


def explain(error: ValidationError, *, skip: int = 0) -> str:
    """The first few faults, each with its field. `skip` leaves out the start of each field's path."""
    faults: dict[str, str] = {}
    for fault in error.errors():
        # A field that may be of several types has a fault for each, under the type's name.
        path = [str(part) for part in fault["loc"][skip:] if part not in ("constrained-str", "int")]
        plain = _PLAIN_WORDS.get(fault["type"], "").format_map(fault.get("ctx", {}))
        faults.setdefault(".".join(path), plain or fault["msg"].removeprefix("Value error, "))
    said = (f"{place}: {cause}" if place else cause for place, cause in islice(faults.items(), 3))
    return "; ".join(fault[:400] for fault in said)


def _id_in(text: str | bytes) -> CommandId | None:
    try:
        return _COMMAND_ID.validate_python(from_json(text)["id"])
    except (ValueError, TypeError, KeyError):
        return None


def fingerprint(command: Request) -> str:
    """Tells a repeated command from another with its id. Values that the server made up are no part of it."""
    given = command.model_dump(mode="json", exclude_unset=True)
    return hashlib.sha256(json.dumps(given, sort_keys=True).encode()).hexdigest()[:32]


def json_schema() -> dict[str, Any]:
    inputs: list[tuple[str, Any, TypeAdapter[Any]]] = [
        ("Command", "validation", COMMAND),
        ("Message", "validation", TypeAdapter(Message)),
    ]
    schemas, shared = TypeAdapter.json_schemas(inputs)
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Collab's Co4 protocol",
        "description": "A client's frame is one Command. A server's frame is an array of Message.",
        "anyOf": [{"$ref": "#/$defs/Command"}, {"type": "array", "items": {"$ref": "#/$defs/Message"}}],
        "$defs": shared["$defs"] | {name: schema for (name, _), schema in schemas.items()},
    }
