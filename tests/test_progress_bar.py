import io
import sys
import threading

from collab.cli.progress_bar import shown_progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_the_bar_shows_each_step_without_a_thread_that_would_keep_work_on_one_core(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setenv("TERM", "xterm")
    before = set(threading.enumerate())
    with shown_progress() as show:
        show("Reading", 0.1)
        show("Naming", 0.9)
        assert set(threading.enumerate()) <= before
        assert "Reading" in terminal.getvalue() and "Naming" in terminal.getvalue()
