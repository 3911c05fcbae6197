import pytest

from collab.repositories import Patience, harvest
from tests.repositories.oai_server import OaiServer


@pytest.fixture
def server():
    """25 invented records in pages of 10."""
    with OaiServer() as repository:
        for number in range(25):
            repository.put(
                f"oai:test:{number}", f"Título {number}", sets=["all", ("even", "odd")[number % 2]]
            )
        yield repository


@pytest.fixture
def run(server, tmp_path):
    """Harvests `server`, with waits too short to notice."""

    def harvest_server(url=None, folder="pages", **options):
        defaults = {"allow_private": True, "patience": Patience(attempts=3, first_wait=0.01)}
        return harvest(url or server.url, tmp_path / folder, **defaults | options)

    return harvest_server
