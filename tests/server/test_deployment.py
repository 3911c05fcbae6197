"""The commands of docs/deployment.md are run as the page shows them, in a folder that stands for `/`."""

import asyncio
import os
import re
import socket
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import httpx

from tests.postgres import running_postgres
from tests.public.manual import blocks, needs_bash
from tests.servers import PASSWORD, server_in

INSTALL, NEW_PASSWORD, BACKUPS, NEW_DATABASE, MOVE, MOVE_BACK = blocks("deployment.md", "sh")

pytestmark = needs_bash


def start(script, root, **variables):
    """It has no terminal, so a password that it asks for is read from standard input."""
    script = re.sub(r" (/var/lib|/backups)/", r" .\1/", script.replace("/opt/collab/bin/", ""))
    (root / "backups").mkdir(exist_ok=True)
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("COLLAB_", "PG"))
    }
    environment |= {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}", **variables}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    command = ["bash", "-ec", script.replace("db.example.org", "127.0.0.1")]
    return subprocess.Popen(command, cwd=root, env=environment, text=True, start_new_session=True, **pipes)


async def run(script, root, password="", **variables):
    process = start(script, root, **variables)
    said, _ = await asyncio.to_thread(process.communicate, f"{password}\n" * 2)
    assert process.returncode == 0, said
    return said


async def begin_a_review(root):
    async with server_in(root, data=root / "var/lib/collab") as server:
        await server.review(root="ana")


async def comments_after_one_more(root, data="var/lib/collab", **settings):
    async with server_in(root, data=root / data, **settings) as server:
        moderator = await server.client("mod")
        await moderator.comment("Otro", cluster="c1")
        return len(await moderator.api.get(f"{moderator.path}/comments", cluster="c1"))


async def test_the_admin_signs_in_with_a_password_that_was_replaced(tmp_path):
    _, add_admin, serve = INSTALL.splitlines()
    await run(add_admin, tmp_path, "soon forgotten")
    await run(NEW_PASSWORD, tmp_path, PASSWORD)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with start(f"exec {serve}", tmp_path, COLLAB_PORT=str(port)) as server:
        try:
            assert server.stdout.readline() == "Collab is serving at https://collab.example.org\n"
            form = {"name": "ana", "password": PASSWORD}
            reply = httpx.post(f"http://127.0.0.1:{port}/api/session", json=form, trust_env=False)
        finally:
            server.terminate()
        assert (server.stdout.read(), server.wait()) == ("", 0)
    assert reply.is_success
    assert "Secure" in reply.headers["set-cookie"]


async def test_a_backup_is_made_verified_and_restored(tmp_path):
    await begin_a_review(tmp_path)
    assert "0 faults" in await run(BACKUPS, tmp_path)
    assert await comments_after_one_more(tmp_path, "var/lib/collab-restored") == 1


async def test_a_deployment_moves_to_postgresql_and_back(tmp_path):
    await begin_a_review(tmp_path)
    with running_postgres() as postgres:
        # The manual's `collab` is no superuser, so the one of that name makes way.
        postgres.run(f"CREATE ROLE admin SUPERUSER LOGIN PASSWORD '{postgres.password}'")
        replace(postgres, user="admin").run("ALTER ROLE collab RENAME TO bootstrap")
        place = {"PGHOST": "127.0.0.1", "PGPORT": str(postgres.port), "PGPASSWORD": postgres.password}
        tools = f"{postgres.binaries}{os.pathsep}{os.environ['PATH']}"
        await run(NEW_DATABASE, tmp_path, postgres.password, PGUSER="admin", PATH=tools, **place)
        await run(MOVE, tmp_path, **place)
        assert await comments_after_one_more(tmp_path, database=postgres.url("collab")) == 1
        await run(MOVE_BACK, tmp_path, COLLAB_DATABASE=postgres.url("collab"))
    assert await comments_after_one_more(tmp_path) == 2
