"""Commands and messages to and from JSON."""

import hashlib
import json
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import from_json

from collab.protocol.commands import Command, CommandId, Request
from collab.protocol.events import Event
from collab.protocol.messages import Error, Message
from collab.protocol.refusal import Code

MAX_FRAME_BYTES = 2**20
"""Of a command, and of any other JSON request."""

COMMAND: TypeAdapter[Command] = TypeAdapter(Command)
EVENT: TypeAdapter[Event] = TypeAdapter(Event)
_COMMAND_ID: TypeAdapter[CommandId] = TypeAdapter(CommandId)


@cache
def message_adapter() -> TypeAdapter[Message]:
    return TypeAdapter(Message)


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
    faults = []
    for fault in error.errors()[:3]:
        place = ".".join(map(str, fault["loc"][skip:]))
        cause = fault["msg"].removeprefix("Value error, ")
        if fault["type"] == "string_pattern_mismatch":
            cause = "is empty, too long or has characters that it cannot hold"
        faults.append(f"{place}: {cause}"[:400] if place else cause[:400])
    return "; ".join(faults)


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
        ("Message", "validation", message_adapter()),
    ]
    schemas, shared = TypeAdapter.json_schemas(inputs)
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Collab's Co4 protocol",
        "description": "A client's frame is one Command. A server's frame is an array of Message.",
        "anyOf": [{"$ref": "#/$defs/Command"}, {"type": "array", "items": {"$ref": "#/$defs/Message"}}],
        "$defs": shared["$defs"] | {name: schema for (name, _), schema in schemas.items()},
    }
