import asyncio
import contextlib
import os
import re

import httpx
from starlette.routing import Match

from collab.server import startup
from collab.server.http.routing import all_routes, first_routes
from collab.server.settings import Settings
from tests.postgres import empty_database, shared_postgres
from tests.servers import Server, ServerProcess, server_in


async def test_a_review_goes_on_while_other_requests_wait_for_the_second_stage(tmp_path):
    async with server_in(tmp_path) as before:
        await before.review(root="ana")
    async with (
        startup._first_stage(Settings(data=tmp_path / "data", port=0)) as (site, app),
        contextlib.AsyncExitStack() as stack,
    ):
        server = Server(site, stack, tmp_path)
        http = await server.http("ana")
        # The last has a path that the first stage knows, but only by another method.
        asked = [("GET", "/api/releases"), ("GET", "/nowhere"), ("POST", "/api/reviews")]
        waiting = [asyncio.create_task(http.request(*each)) for each in asked]
        await app.is_awaited.wait()

        socket = await server.socket("ana")
        assert (await socket.next())["type"] == "snapshot"
        change = {"op": "rename", "cluster": "c2", "label": "Alquimia"}
        assert (await socket.ask(type="propose", id="1", change=change))["type"] == "ack"
        assert (await http.get("/api/reviews/library/records")).json()["total"] == 9
        assert not any(each.done() for each in waiting)

        await startup._second_stage(site, app)
        assert [(await each).status_code for each in waiting] == [200, 404, 403]


async def test_the_second_stage_outlasts_a_database_that_is_down(tmp_path):
    postgres, url = shared_postgres(), empty_database()
    async with startup._first_stage(Settings(data=tmp_path, database=url, port=0)) as (site, app):
        postgres.run(f"ALTER DATABASE {url.rpartition('/')[2]} ALLOW_CONNECTIONS false")
        postgres.disconnect(url)
        await startup._second_stage(site, app)
        async with httpx.AsyncClient(trust_env=False) as http:
            assert (await http.get(f"{site.url}/healthz")).status_code == 503


def test_the_first_stage_takes_no_request_that_is_for_a_later_route():
    first = first_routes()
    routes = first.for_starlette()
    assert not first.services
    for endpoint in all_routes().endpoints:
        methods = [endpoint.method, "OPTIONS"] if endpoint.cross_origin else [endpoint.method]
        for method in () if endpoint in first.endpoints else methods:
            scope = {"type": "http", "method": method, "path": re.sub(r"{.*?}", "x", endpoint.path)}
            assert all(route.matches(scope)[0] is not Match.FULL for route in routes), scope


def test_a_request_in_the_first_moment_is_answered(tmp_path):
    with ServerProcess(tmp_path) as server:
        assert httpx.get(f"{server.url}/api/releases", trust_env=False, verify=False).status_code == 200


def test_a_service_that_cannot_start_ends_the_server(collab, tmp_path):
    environment = {**os.environ, "COLLAB_AUTHORITIES": "nonesuch"}
    ended = collab("serve", "--data", tmp_path, "--port", 0, env=environment, timeout=60)
    assert ended.returncode == 1
    assert "no source named 'nonesuch'" in ended.stderr
    assert "Traceback" not in ended.stderr
