import gc
import os
import sys
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import HealthCheck, settings

from collab.cluster.classifier.model import find_model
from collab.server import workers
from tests import passwords, processes, tools

OUTER_ENVIRONMENT = pytest.StashKey[dict[str, str]]()


def pytest_addoption(parser):
    parser.addoption(
        "--quick",
        action="store_true",
        help="leave out the tests that need more than Python, or start it anew",
    )


def pytest_configure(config):
    tools.quick = config.getoption("quick")
    settings.register_profile(
        "seeded",
        max_examples=tools.examples(100),
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=[HealthCheck.too_slow],
    )
    settings.load_profile("seeded")
    # As the command sets it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if config.getoption("numprocesses") and not hasattr(config, "workerinput"):
        return  # It runs no test, and its workers must inherit the environment as it was.
    # Only a test that asks for the fixture `model` gets it.
    config.stash[OUTER_ENVIRONMENT] = dict(os.environ)
    os.environ["COLLAB_MODEL"] = "off"
    # Hundreds of tests make a release, and few of them read it.
    os.environ["COLLAB_PREPARE_RELEASES"] = "false"
    # No test meets a public certificate, and each HTTP client would read all their authorities.
    os.environ.pop("SSL_CERT_FILE", None)
    os.environ["SSL_CERT_DIR"] = str(config.rootpath / "tests")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """What the tests import lasts to the end, so the collector need never look through it."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.set_threshold(10_000)
        gc.enable()


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than there are cores, since tests also wait. Past eight, starting them costs the gain."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(cores + 1, 8)


def pytest_report_teststatus(report):
    """A test that a quick run leaves out is counted apart from one whose tool is missing."""
    if report.skipped and tools.LEFT_OUT in str(report.longrepr):
        return tools.LEFT_OUT, "", "LEFT OUT"
    return None


@pytest.fixture(scope="session", autouse=True)
def forked_workers():
    """The servers in the tests' own process fork their workers, as `collab serve` does."""
    if sys.platform == "linux":
        with workers.forked_from(processes.fork_server()), tools.watching_for_interpreters():
            yield
    else:
        yield


@pytest.fixture(scope="session", autouse=True)
def cheap_passwords():
    passwords.hash_cheaply()


@pytest.fixture(scope="session")
def data():
    """The folder of public repositories, records and schemas, which is not part of the project."""
    tools.leave_out_of_quick()
    folder = os.environ.get("COLLAB_TEST_DATA")
    if not folder:
        pytest.skip("COLLAB_TEST_DATA does not name the folder of outside data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def model(pytestconfig):
    """The multilingual model, fetched if need be. Give a process `COLLAB_MODEL=str(model.folder)`."""
    tools.leave_out_of_quick()
    reasons = ["COLLAB_MODEL is off"]
    with patch.dict(os.environ, pytestconfig.stash[OUTER_ENVIRONMENT], clear=True):
        return find_model(note=reasons.append) or pytest.skip(reasons[-1])


@pytest.fixture(scope="session")
def collab():
    """Runs the real command: `collab("validate", path)` gives the finished process, with text output."""
    return processes.run_collab


@pytest.fixture
async def server(tmp_path):
    """A real server on loopback, with no accounts and no reviews yet."""
    from tests.servers import server_in

    async with server_in(tmp_path) as running:
        yield running
