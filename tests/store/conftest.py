import pytest

from collab.store.store import open_store
from tests.postgres import empty_database


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request):
    """An empty database of each kind. None is SQLite, in the data folder."""
    return empty_database() if request.param == "postgresql" else None


@pytest.fixture
async def store(tmp_path, url):
    async with open_store(tmp_path / "data", url) as opened:
        yield opened
