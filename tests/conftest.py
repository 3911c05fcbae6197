import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public repositories, records and schemas, which is not part of the project."""
    folder = os.environ.get("COLLAB_TEST_DATA")
    if not folder:
        pytest.skip("COLLAB_TEST_DATA does not name the folder of outside data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def collab():
    """Runs the real command: `collab("validate", path)` gives the finished process, with text output."""

    def run(*arguments, **options):
        command = [sys.executable, "-m", "collab", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)

    return run


@pytest.fixture
async def server(tmp_path):
    """A real server on loopback, with no accounts and no reviews yet."""
    from tests.servers import server_in

    async with server_in(tmp_path) as running:
        yield running
