"""The files that define the formats: the models of OntoVC and Onto4AIR2, and the schemas."""

import asyncio
from collections.abc import Callable
from functools import cache

from starlette.responses import Response

from collab.metadata import ontovc_owl
from collab.protocol.wire import json_schema
from collab.server.http import access
from collab.server.http.access import Visitor
from collab.server.http.problem import Problem
from collab.server.http.routing import Routes, json_response
from collab.theses import knowledge_areas_skos, model_owl
from collab.translate import reference_files

routes = Routes()

_REVALIDATE = {"Cache-Control": "no-cache"}
_MODELS: dict[str, Callable[[], bytes | str]] = {
    "/reference/ontovc.owl": cache(ontovc_owl),
    "/reference/onto4air2.owl": cache(model_owl),
    "/reference/knowledge-areas.rdf": cache(knowledge_areas_skos),
}


async def model(visitor: Visitor) -> Response:
    """OntoVC with its rules, Onto4AIR2, or its knowledge areas as SKOS."""
    content = await asyncio.to_thread(_MODELS[visitor.request.scope["path"]])
    return Response(content, media_type="application/rdf+xml")


for path in _MODELS:
    routes.get(path, access.anyone, cross_origin=True)(model)


@routes.get("/reference/protocol.schema.json", access.anyone)
async def protocol_schema(visitor: Visitor) -> Response:
    """The JSON Schema of the commands and messages."""
    return json_response(json_schema())


@routes.get("/reference/{name}", access.anyone)
async def reference_file(visitor: Visitor) -> Response:
    """The DTD, XML Schema, RDF Schema and OWL model of an ontology of records, and its namespace's page."""
    files = reference_files()
    if visitor.path["name"] not in files:
        raise Problem(404, "unknown_file", f"The reference files are {', '.join(files)}")
    content, media_type = files[visitor.path["name"]]
    return Response(content, media_type=media_type, headers=_REVALIDATE)
