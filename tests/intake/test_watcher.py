"""When a file in a watched folder is whole. Time is moved by hand."""

import os
import time

import pytest

from chromtui.formats.watch import SETTLE, Watcher, survey
from chromtui.messages import UserError


@pytest.fixture
def poll(tmp_path):
    now = [0.0]
    watcher = Watcher(tmp_path, "*", {}, lambda: now[0])

    def after(seconds):
        now[0] += seconds
        return [(each.name, each.data) for each in watcher.poll()]

    return after


def test_files_come_in_the_order_of_writing_once_they_are_still(tmp_path, poll):
    (tmp_path / "run.D").mkdir()
    for age, name in enumerate(("b.cdf", "run.D/FID1A.ch", "a.cdf", ".hidden", "c.tmp", "run.D/RUN.LOG")):
        (tmp_path / name).write_text("simulated")
        os.utime(tmp_path / name, (age, age))
    assert poll(0) == []
    (tmp_path / "run.D/FID1A.ch").write_text("simulated, and growing")
    assert poll(SETTLE) == [("b.cdf", b"simulated"), ("a.cdf", b"simulated")]
    assert poll(SETTLE) == [("run.D/FID1A.ch", b"simulated, and growing")]
    assert poll(SETTLE) == []


def test_a_name_that_is_overwritten_before_it_settles_gives_each_of_its_contents(tmp_path, poll):
    got = []
    for text in ("first", "", "second run", None, "third"):
        (tmp_path / "out.csv").unlink() if text is None else (tmp_path / "out.csv").write_text(text)
        got += poll(0.2)
    assert [data for _, data in got + poll(SETTLE)] == [b"first", b"second run", b"third"]


@pytest.mark.parametrize(
    "stages",
    [
        [b"0,1\n1,", b"0,1\n1,2\n"],
        [b"abc" + bytes(5), b"abcdefgh"],
        [b"\1\0\0\0" + b"samples", b"\1\0\0\7" + b"samples and more"],
    ],
    ids=["appended", "length set first", "header written last"],
)
def test_a_file_that_is_written_in_stages_comes_once(stages, tmp_path, poll):
    for data in stages:
        (tmp_path / "run.dat").write_bytes(data)
        assert poll(1) == []
    assert poll(SETTLE) == [("run.dat", stages[-1])]


def test_an_old_name_among_many_is_noticed_when_it_is_written_again(tmp_path):
    for n in range(50):
        (tmp_path / f"{n}.csv").write_text("old")
    now = [0.0]
    watcher = Watcher(tmp_path, "*", survey(tmp_path, "*")[0], lambda: now[0])
    assert watcher.poll() == []
    (tmp_path / "0.csv").write_text("newer")
    found = []
    for now[0] in (100, 200):
        found += watcher.poll()
    assert [each.name for each in found] == ["0.csv"]


def test_a_file_that_is_moved_away_before_it_settles_still_comes_unless_it_was_renamed(tmp_path, poll):
    (tmp_path / "archived.csv").write_text("first")
    (tmp_path / "b.new").write_text("second")
    assert poll(0) == []
    (tmp_path / "archived.csv").unlink()
    (tmp_path / "b.new").rename(tmp_path / "b.csv").write_text("second, finished")
    assert poll(1) + poll(SETTLE) == [("archived.csv", b"first"), ("b.csv", b"second, finished")]


def test_a_chmod_of_all_the_old_files_hides_no_new_one(tmp_path):
    (export := tmp_path / "export.csv").write_text("old")
    for n in range(500):
        (tmp_path / f"{n}.csv").write_text("old")
        os.utime(tmp_path / f"{n}.csv", (n, n))
    now = [0.0]
    watcher = Watcher(tmp_path, "*", survey(tmp_path, "*")[0], lambda: now[0])
    time.sleep(0.02)
    for path in sorted(tmp_path.iterdir(), reverse=True):
        path.chmod(0o664)
    found = watcher.poll()
    for now[0], text in enumerate(("first", "second", "third")):
        export.write_text(text)
        found += watcher.poll()
    now[0] += SETTLE
    found += watcher.poll()
    assert [each.data for each in found if each.data != b"old"] == [b"first", b"second", b"third"] and len(found) < 100


def test_a_folder_that_is_gone_is_named(tmp_path):
    with pytest.raises(UserError, match="share: no such file"):
        Watcher(tmp_path / "share", "*", {}).poll()
