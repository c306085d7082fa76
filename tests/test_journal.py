"""Every confirmed entry is there, and the session opens, whatever happens to the writer."""

import errno
import json
import os
import random
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from chromtui.messages import UserError
from chromtui.store.journal import MovedOn
from procedures.definition.entries.work import Unbroken
from procedures.session.catalog import list_sessions
from procedures.session.session import Session
from tests.records import F80, record, run, write
from tests.support import chromtui

NOTE = Unbroken(step="wait")
# Forks a writer for each line it is sent; a writer prints a number once that entry is confirmed.
WRITERS = """
import os, sys
from pathlib import Path
from chromtui.store.journal import MovedOn
from procedures.session.session import Session
from procedures.definition.entries.work import Unbroken
Session(Path(sys.argv[1]))
for line in sys.stdin:
    if pid := os.fork():
        os.waitpid(pid, 0)
        os.write(1, b"dead\\n")
        continue
    session = Session(Path(sys.argv[1]))
    os.write(1, b"%d\\n" % os.getpid())
    for n in range(int(line.split()[1])):
        while True:
            try:
                session.write(Unbroken(step="wait", reason=f"{line.split()[0]}-{n}"))
                break
            except MovedOn:
                session.refresh()
        os.write(1, f"{line.split()[0]}-{n}\\n".encode())
    os._exit(0)
"""


@pytest.fixture
def session(tmp_path):
    return run({key: value for key, value in record(F80).items() if key != "stability"}, tmp_path)


def writers(session):
    return subprocess.Popen(
        [sys.executable, "-c", WRITERS, session.folder],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        bufsize=1,
    )


def reasons(session):
    return [entry.reason for entry in Session(session.folder).entries if entry.kind == "unbroken"]


def test_200_kills_at_random_moments(session):
    dice, clean, confirmed = random.Random(1), session.journal.path.read_bytes(), 0
    with writers(session) as parent:
        for turn in range(200):
            session.journal.path.write_bytes(clean)
            print(turn, 10**6, file=parent.stdin)
            pid = int(parent.stdout.readline())
            time.sleep(dice.uniform(0, 0.06))
            os.kill(pid, signal.SIGKILL)
            told = [line.strip() for line in iter(parent.stdout.readline, "dead\n")]
            kept = reasons(session)
            assert kept[: len(told)] == told and len(kept) <= len(told) + 1
            confirmed += len(told)
    assert confirmed


def test_two_writers_neither_lose_nor_double_an_entry(session):
    with writers(session) as one, writers(session) as other:
        print("a", 25, file=one.stdin)
        print("b", 25, file=other.stdin)
        for parent in (one, other):
            assert len(list(iter(parent.stdout.readline, "dead\n"))) == 26
    assert sorted(reasons(session)) == sorted(f"{name}-{n}" for name in "ab" for n in range(25))


def test_a_writer_that_has_not_seen_the_last_entry_is_refused(session):
    other = Session(session.folder)
    session.write(NOTE)
    with pytest.raises(MovedOn):
        other.write(NOTE)
    assert other.refresh() and len(reasons(other)) == 1


@pytest.mark.parametrize("failing", ["open", "write", "sync", "rename", "sync of the folder"])
def test_each_call_failing_in_turn(failing, session, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    real_sync, real_open = os.fsync, Path.open

    def half_written(path, mode="r", *more, **settings):
        if "x" in mode:
            path.write_text("{")
            full()
        return real_open(path, mode, *more, **settings)

    patches = {
        "open": (
            Path,
            "open",
            lambda path, mode="r", *a, **k: full() if "x" in mode else real_open(path, mode, *a, **k),
        ),
        "write": (Path, "open", half_written),
        "sync": (os, "fsync", full),
        "rename": (Path, "replace", full),
        "sync of the folder": (
            os,
            "fsync",
            lambda fd: full() if Path(f"/proc/self/fd/{fd}").is_dir() else real_sync(fd),
        ),
    }
    with monkeypatch.context() as patch:
        patch.setattr(*patches[failing])
        with pytest.raises(UserError, match="disk is full"):
            session.write(NOTE, NOTE)
    assert len(reasons(session)) == (2 if failing == "sync of the folder" else 0)
    assert not list(session.folder.glob(".tmp*"))
    session.refresh()
    session.write(Unbroken(step="wait", reason="after"))
    assert reasons(session)[-1] == "after"


def test_a_real_failing_write_gives_a_message_and_no_half_session(tmp_path):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))

    # A sound run first: under the limit, Python would leave its own bytecode cut short for every later test.
    path = write(record(F80), tmp_path)
    assert chromtui("run", path, env=os.environ | {"CHROMTUI_HOME": str(tmp_path / "other")}).returncode == 0
    done = chromtui("run", path, preexec_fn=limit)
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert list_sessions() == ([], [])


@pytest.mark.parametrize(
    ("spoil", "word"),
    [
        (lambda text: "", "damaged"),
        (lambda text: text[: len(text) // 2], "damaged"),
        (lambda text: '{"head": 3}', "damaged"),
        (lambda text: text.replace('"format": 3', '"format": 99'), "newer"),
        (lambda text: text.replace("20 °C", "21 °C"), "edited"),
    ],
)
def test_a_damaged_session_is_named_and_untouched_and_the_others_open(spoil, word, session, tmp_path):
    other = run(record(F80), tmp_path)
    session.journal.path.write_text(spoilt := spoil(session.journal.path.read_text()))
    done = chromtui("list", "--json")
    assert [each["id"] for each in json.loads(done.stdout)] == [other.id]
    assert session.id in done.stderr and word in done.stderr
    with pytest.raises(UserError, match=word):
        session.write(NOTE)
    assert session.journal.path.read_text() == spoilt
