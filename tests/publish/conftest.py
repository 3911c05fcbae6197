import pytest

from tests.publish.invented import PARTS, indexed


@pytest.fixture(scope="session")
def index(tmp_path_factory):
    return indexed(PARTS, tmp_path_factory.mktemp("release") / "index", amended={"oai:t:1": ["title"]})
