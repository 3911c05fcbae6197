"""Everything public, as one line for each promise. `python -m tests.public.surface` adds the new ones."""

import importlib
import inspect
from enum import EnumType
from pathlib import Path
from typing import get_args

import typer

from collab.cli.main import build_app
from collab.kb import changes
from collab.kb.knowledge import Knowledge
from collab.protocol.commands import Private, Public
from collab.protocol.wire import json_schema
from collab.server.routes.openapi import openapi
from collab.server.settings import Settings

PROMISED = Path(__file__).with_name("surface.txt")
MODULES = ("collab.client", "collab.bots", "collab.files")
# Programs are given these and never make one, so their constructors are no promise.
HANDED_OUT = ("View", "Effect", "Opinion", "ServerError", "Refusal", "InputError")
OF_A_TREE = ("clusters", "retired", "lots", "top", "children", "descendants", "lineage")


def choices(annotation):
    if isinstance(annotation, EnumType):
        return [member.value for member in annotation]
    return [
        word for each in get_args(annotation) for word in ([each] if isinstance(each, str) else choices(each))
    ]


def commands(command=None, name="collab"):
    command = command or typer.main.get_command(build_app())
    yield name
    for parameter in command.params:
        for flag in parameter.opts:
            yield f"{name} {flag}"
        yield from (
            f"{name} {parameter.opts[0]} {each}" for each in choices(parameter.type_descriptor.annotation)
        )
    if required := [parameter.opts[0] for parameter in command.params if parameter.required]:
        yield f"{name} requires {' '.join(required)}"
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from commands(subcommand, f"{name} {word}")


def fields(prefix, schema, shared, seen=(), *, sent_to_us):
    """Each field's path and type. A tagged object is named by its tag, so that a class can be renamed."""
    if reference := schema.get("$ref"):
        if reference not in seen:
            target = shared[reference.rpartition("/")[2]]
            yield from fields(prefix, target, shared, (*seen, reference), sent_to_us=sent_to_us)
        return
    properties = schema.get("properties", {})
    if operation := properties.get("op", {}).get("const"):
        yield f"{prefix} can be a change"
        prefix = f"change {operation}"
    elif tag := properties.get("type", {}).get("const"):
        prefix = f"{'command' if sent_to_us else 'message'} {tag}"
    if "type" in schema:
        yield from (f"{prefix}: {value}" for value in schema.get("enum", [schema["type"]]))
    if properties and (sent_to_us or operation):
        yield f"{prefix} requires {' '.join(sorted(schema.get('required', ()))) or 'nothing'}"
    inner = [(f"{prefix} .{name}", each) for name, each in properties.items()]
    inner += [(prefix, each) for each in (*schema.get("anyOf", ()), *schema.get("oneOf", ()))]
    inner += [(f"{prefix}[]", schema[key]) for key in ("items", "additionalProperties") if schema.get(key)]
    for path, each in inner:
        if isinstance(each, dict):
            yield from fields(path, each, shared, seen, sent_to_us=sent_to_us)


def routes():
    described = openapi()
    shared = described["components"]["schemas"]
    for path, operations in described["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path}"
            yield route
            for parameter in (each for each in operation["parameters"] if each["in"] == "query"):
                yield f"{route} ?{parameter['name']}{' is required' * parameter['required']}"
            for body in operation.get("requestBody", {}).get("content", {}).values():
                yield from fields(f"{route} takes", body["schema"], shared, sent_to_us=True)
            for status, response in operation["responses"].items():
                for body in response.get("content", {}).values() if status != "4XX" else ():
                    yield from fields(f"{route} gives {status}", body["schema"], shared, sent_to_us=False)


def signature(name, function):
    parameters = inspect.signature(function).parameters.values()
    yield f"{name}({', '.join(each.name for each in parameters if each.default is each.empty)})"
    for position, each in enumerate(parameters):
        if each.default is not each.empty:
            yield f"{name} takes {each.name}" + (f" at {position}" if each.kind != each.KEYWORD_ONLY else "")


def python_names():
    # Their fields are the wire's, and their methods are internal.
    yield from (f"collab.kb.changes.{name}" for name in changes.__all__ if name != "Contradiction")
    yield from (f"collab.protocol.commands.{kind.__name__}" for kind in get_args(Public | Private))
    yield from (f"tree.{name}" for name in OF_A_TREE if name in {*dir(Knowledge), *Knowledge.__annotations__})
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            thing, name = getattr(module, name), f"{module.__name__}.{name}"
            yield name
            if inspect.isfunction(thing):
                yield from signature(name, thing)
            elif inspect.isclass(thing) and thing is not Knowledge:
                constructor = None if thing.__name__ in HANDED_OUT else "__init__"
                yield from (f"{name}.{field}" for field in inspect.get_annotations(thing) if field[0] != "_")
                for attribute, member in vars(thing).items():
                    if inspect.isfunction(member) and (attribute[0] != "_" or attribute == constructor):
                        yield from signature(f"{name}.{attribute}", member)
                    elif attribute[0] != "_" and not attribute.startswith("model_"):
                        yield f"{name}.{attribute}"


def surface():
    wire = json_schema()["$defs"]
    return {
        *commands(),
        *(f"COLLAB_{name.upper()}" for name in Settings.model_fields),
        *fields("command", wire["Command"], wire, sent_to_us=True),
        *fields("message", wire["Message"], wire, sent_to_us=False),
        *routes(),
        *python_names(),
    }


def promised():
    return set(PROMISED.read_text(encoding="utf-8").splitlines()) if PROMISED.exists() else set()


if __name__ == "__main__":
    PROMISED.write_text("".join(f"{line}\n" for line in sorted(promised() | surface())), encoding="utf-8")
