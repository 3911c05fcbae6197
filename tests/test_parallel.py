import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from collab import parallel
from collab.errors import UserError
from collab.parallel import batches, map_on_cores, meanwhile
from tests.waiting import eventually

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


@pytest.fixture
def two_cores(monkeypatch):
    """The test runner has threads of its own."""
    monkeypatch.setattr(parallel, "cores", lambda: 2)


def has_ended(pid):
    status = Path(f"/proc/{pid}/status")
    return not status.exists() or "zombie" in status.read_text()


def up_to(last):
    yield from range(last + 1)
    raise UserError("the items failed")


def test_results_come_in_order_from_other_processes_which_then_end(two_cores):
    results = list(map_on_cores(lambda n: (n * n, os.getpid()), range(20)))
    assert [square for square, _ in results] == [n * n for n in range(20)]
    others = {pid for _, pid in results[1:]}
    assert results[0][1] == os.getpid() and len(others - {os.getpid()}) == 2
    assert all(map(has_ended, others))


@pytest.mark.parametrize(
    ("bad", "seen", "message"), [(4, 4, "item 4"), (5, 5, "item 5"), (9, 6, "the items")]
)
def test_the_first_error_comes_after_the_results_before_it(two_cores, bad, seen, message):
    def work(n):
        if n >= bad:
            raise UserError(f"item {n}")
        return n

    results = []
    with pytest.raises(UserError, match=message):
        results.extend(map_on_cores(work, up_to(5)))
    assert results == list(range(seen))


def test_batches_give_what_came_before_an_error():
    assert list(batches(range(5), 2)) == [[0, 1], [2, 3], [4]]
    given = []
    with pytest.raises(UserError):
        given.extend(batches(up_to(2), 2))
    assert given == [[0, 1], [2]]


def test_a_killed_copy_is_an_error(two_cores):
    with pytest.raises(ChildProcessError, match="killed"):
        list(map_on_cores(lambda n: n and os.kill(os.getpid(), signal.SIGKILL), range(5)))


def test_work_goes_on_during_a_block(two_cores):
    with meanwhile(os.getpid) as result:
        assert result() != os.getpid()


def test_nothing_is_forked_beside_a_thread():
    results = []
    thread = threading.Thread(target=lambda: results.extend(map_on_cores(lambda _: os.getpid(), range(4))))
    thread.start()
    thread.join()
    assert results == [os.getpid()] * 4


def test_threads_that_only_answer_do_not_stop_forking(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
    threads = [threading.current_thread()]
    monkeypatch.setattr(threading, "enumerate", threads.copy)
    with parallel.harmless_threads():
        threads.append(threading.Thread())
        assert parallel.cores() == 2
    assert parallel.cores() == 1


async def test_a_busy_copy_ends_when_its_parent_is_killed():
    program = """
import os, time
from collab import parallel
parallel.cores = lambda: 2
with parallel.meanwhile(lambda: (print(os.getpid(), flush=True), time.sleep(600))) as result:
    result()
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as parent:
        copy = int(parent.stdout.readline())
        assert not has_ended(copy)
        parent.kill()
    await eventually(lambda: has_ended(copy))
