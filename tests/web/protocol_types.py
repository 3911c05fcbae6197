"""The protocol's messages as TypeScript types. `python -m tests.web.protocol_types` writes them to web/."""

import json
import re

from collab.protocol.wire import json_schema
from collab.server.routes.pages import WEB

FILE = WEB / "protocol.d.ts"
HEADER = "// Generated from the server's types by `python -m tests.web.protocol_types`. Do not edit.\n"

PLAIN = {"string": "string", "integer": "number", "number": "number", "boolean": "boolean", "null": "null"}
TAGS = ("type", "op")
LEAVES_OUT_NULLS = ("Ack",)


def declarations():
    models = json_schema()["$defs"]
    return "\n".join(
        [
            HEADER,
            "/** What a client sends. A field that has a default can be left out. */",
            namespace("Sent", "Command", models, lambda name: True),
            "/** What the server sends, with its defaults filled in. */",
            namespace("Received", "Message", models, lambda name: name in LEAVES_OUT_NULLS),
        ]
    )


def namespace(title, root, models, has_optional_fields):
    lines = [
        f"  type {name} = {declared(models[name], has_optional_fields(name))};"
        for name in sorted(used_by(root, models, set()))
    ]
    return "\n".join([f"declare namespace {title} {{", *lines, "}\n"])


def used_by(name, models, found):
    found.add(name)
    for other in re.findall(r'"#/\$defs/([^"]+)"', json.dumps(models[name])):
        if other not in found:
            used_by(other, models, found)
    return found


def declared(model, has_optional_fields):
    if "properties" not in model:
        return type_of(model)
    required = [*TAGS, *model.get("required", ())] if has_optional_fields else model["properties"]
    fields = [
        f"{name}{'' if name in required else '?'}: {type_of(field)}"
        for name, field in model["properties"].items()
    ]
    return f"{{ {'; '.join(fields)} }}"


def type_of(schema):
    match schema:
        case {"$ref": reference}:
            return reference.rpartition("/")[2]
        case {"const": value}:
            return json.dumps(value)
        case {"enum": values}:
            return " | ".join(map(json.dumps, values))
        case {"anyOf": choices} | {"oneOf": choices}:
            return " | ".join(map(type_of, choices))
        case {"type": "array", "prefixItems": items}:
            return f"[{', '.join(map(type_of, items))}]"
        case {"type": "array", "items": item}:
            return f"Array<{type_of(item)}>"
        case {"type": "object"}:
            (value,) = schema.get("patternProperties", {}).values() or [schema["additionalProperties"]]
            return f"{{ [key: string]: {type_of(value)} }}"
        case {"type": plain}:
            return PLAIN[plain]
    return "Json"


if __name__ == "__main__":
    FILE.write_text(declarations(), "utf-8")
