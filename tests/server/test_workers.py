import logging
import os

import pytest

from collab.server.workers import WorkerDied, in_process


async def test_a_crash_goes_through_the_servers_log(caplog, capfd):
    with pytest.raises(WorkerDied, match="status 1"):
        await in_process(int, "nine")
    assert "ValueError: invalid literal" in caplog.text
    assert capfd.readouterr().err == ""


async def test_what_a_worker_logs_goes_through_the_servers_log(caplog, capfd):
    await in_process(logging.warning, "The bot %s is slow", "ana")
    assert [(line.levelname, line.getMessage()) for line in caplog.records] == [
        ("WARNING", "The bot ana is slow")
    ]
    assert capfd.readouterr().err == ""


@pytest.mark.timeout(20)
async def test_what_a_native_library_prints_is_not_taken_for_a_reply():
    assert await in_process(os.write, 1, b"Some chatter\n") == 13
