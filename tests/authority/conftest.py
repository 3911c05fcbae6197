import pytest

from collab.authority import Authorities
from tests.authority.samples import TOPICS, add


@pytest.fixture
def authorities(tmp_path):
    opened = Authorities(tmp_path / "authorities")
    yield opened
    opened.close()


@pytest.fixture
async def sources(authorities):
    add(authorities, TOPICS)
    return await authorities.sources()
