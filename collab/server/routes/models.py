"""The models of OntoVC and Onto4AIR2.

Modules' routes are tried in the order of their names, so these win over `/reference/{name}` in `pages`.
"""

import asyncio
from collections.abc import Callable
from functools import cache

from starlette.responses import Response

from collab.metadata import ontovc_owl
from collab.server.http import access
from collab.server.http.access import Visitor
from collab.server.http.routing import Routes
from collab.theses import knowledge_areas_skos, model_owl

routes = Routes()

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
