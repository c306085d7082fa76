"""What a recording must survive, with real processes on pseudo-terminals."""

import os
import resource
import signal
import subprocess
import sys
from contextlib import ExitStack

import numpy as np
import pytest

from chromtui.messages import UserError, say
from chromtui.store.clock import Stamp
from hardware.device import Device
from hardware.job import Job, Simulation
from hardware.logind import logout_kills
from hardware.recorder import Follower, launch, record, status, stop, warnings
from hardware.recorder.archive import Archive
from hardware.recorder.spool import Spool
from hardware.recorder.state import blank_state
from hardware.simulator.scpi import Voltmeter
from tests.hardware.rig import counter, ended, grows, job_for, last_line, marks, processes, reaches, rows
from tests.support import wait_for


def test_several_recorders_at_once_lose_nothing(tmp_path):
    with ExitStack() as stack:
        converters = [stack.enter_context(counter(100, timed=timed)) for timed in (False, True, False)]
        for number, converter in enumerate(converters):
            launch(tmp_path / str(number), job_for(converter, duration=1))
        for number in range(3):
            end = ended(tmp_path / str(number))
            [run] = end.runs
            assert (end.state, end.problem, run.outcome, run.gaps) == ("finished", None, "complete", 0)
            time, values = rows(run.path)
            assert time == pytest.approx(np.arange(101) / 100)
            assert set(np.diff(values)) == {1}
            assert run.path.read_text().startswith("# chromtui record 1\n")
            assert last_line(run.path) == "# end: complete"


def test_a_folder_and_a_port_have_one_recorder(folder, tmp_path):
    with counter() as converter:
        job = job_for(converter, duration=600)
        launch(folder, job)
        with pytest.raises(UserError, match="already going on"):
            launch(folder, job)
        with pytest.raises(UserError, match=rf"chromtui-rec \(pid {processes(folder)[0]}\)"):
            launch(tmp_path / "other", job)
        grows(folder / "run-001.csv")
        stop(folder)
        end = ended(folder)
        assert (end.state, end.runs[0].outcome, last_line(end.runs[0].path)) == ("stopped", "stopped", "# end: stopped")
        with pytest.raises(UserError, match="already holds"):
            launch(folder, job)
        launch(tmp_path / "other", job)
        assert status(tmp_path / "other").alive


def test_launch_ignores_the_working_directory_and_keeps_no_descriptor(folder, tmp_path, monkeypatch):
    (tmp_path / "hardware.py").write_text("raise SystemExit('the wrong module')")
    monkeypatch.chdir(tmp_path)
    reading, writing = os.pipe()
    os.set_inheritable(writing, True)
    with counter(link=tmp_path / "port"):
        launch(
            folder.relative_to(tmp_path),
            Job({"signal": Device("lines", "port", {"unit": "V", "rate": "50"})}, duration=600),
        )
        os.close(writing)
        assert os.read(reading, 1) == b""
        grows(folder / "run-001.csv")
        [pid] = processes(folder)
        with open(f"/proc/{pid}/maps") as maps:  # noqa: PTH123
            assert "numpy" not in maps.read()
    os.close(reading)


def test_the_modules_that_screens_import_need_no_numpy():
    code = "import sys, hardware.recorder, hardware.probe, hardware.bench; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_a_killed_recorder_leaves_an_interrupted_record(folder, how):
    with counter() as converter:
        launch(folder, job_for(converter, duration=600))
        reaches(folder, "recording")
        grows(path := folder / "run-001.csv", 20)
        seen = len(rows(path)[0])
        os.kill(processes(folder)[0], how)
        end = ended(folder)
    assert (end.state, end.runs[0].outcome) == ("interrupted", "interrupted")
    assert "repeat" in say(end.problem)
    assert "# end" not in path.read_text()
    path.write_bytes(path.read_bytes()[:-2] + bytes(500))  # As a power cut leaves it.
    values = rows(path)[1]
    assert len(values) >= seen - 1
    assert set(np.diff(values)) == {1}


def test_a_living_process_that_looks_like_the_recorder_is_not_trusted(folder):
    with counter() as converter:
        launch(folder, job_for(converter, duration=600))
        reaches(folder, "recording")
        [pid] = processes(folder)
        os.kill(pid, signal.SIGKILL)
        ended(folder)
    # As after a reboot that gave its id to another: same name, same arguments, same file open.
    code = (
        "import sys, hardware.spawn as s; s.call_me('chromtui-rec'); f = open(sys.argv[1] + '/control'); input('\\n')"
    )
    with subprocess.Popen([sys.executable, "-uc", code, folder], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as twin:
        twin.stdout.readline()
        stop(folder)
        assert (status(folder).state, status(folder).alive, twin.poll()) == ("interrupted", False, None)
        twin.communicate(b"\n")


def test_a_torn_state_falls_back_on_the_one_before(folder):
    launch(folder, Job(duration=10, simulation=Simulation(speed=10_000)))
    assert ended(folder).state == "finished"
    (folder / "state").write_bytes((folder / "state").read_bytes().replace(b"finished", b"finis\0\0\0"))
    assert (status(folder).state, status(folder).runs[0].outcome) == ("interrupted", "complete")


def test_samples_are_synced_unasked(tmp_path):

    (tmp_path / "state").write_bytes(blank_state(1))
    spool = Archive(tmp_path).spool("run.csv")
    spool.append("1,2\n")
    wait_for(lambda: not spool.backlog)  # Bytes leave memory only after a sync, and nobody asked for this one.
    assert spool.path.read_text() == "1,2\n"


@pytest.mark.parametrize("timed", [False, True])
def test_unplugged_and_back_is_a_gap_that_is_never_bridged(folder, tmp_path, timed):
    with counter(timed=timed, link=tmp_path / "by-id") as converter:
        launch(folder, job_for(converter, duration=600))
        grows(path := folder / "run-001.csv")
        converter.unplug()
        reaches(folder, "reconnecting")
        assert "cable" in say(status(folder).problem, "en")
        assert "кабель" in say(status(folder).problem, "ru")
        lost_from = converter.count
        wait_for(lambda: converter.count > lost_from + 75)
        converter.plug()
        reaches(folder, "recording")
        grows(path)
        assert (status(folder).runs[0].gaps, status(folder).problem) == (1, None)
    time, values = rows(path)
    [hole] = np.flatnonzero(np.diff(values) != 1)
    assert marks(path, "gap") == [(time[hole], time[hole + 1])]
    assert time[-1] == pytest.approx((values[-1] - values[0]) / 50, abs=1e-6 if timed else 0.75)


def test_a_port_that_never_returns_fails_the_run_though_its_name_is_reused(folder):
    with counter() as converter:
        launch(folder, job_for(converter, duration=2))
        reaches(folder, "recording")
    reaches(folder, "reconnecting")
    with counter():  # The kernel hands out the lowest free name, which is usually the one just given up.
        end = ended(folder)
    assert (end.state, end.runs[0].outcome, end.runs[0].gaps) == ("failed", "failed", 1)
    assert last_line(end.runs[0].path).startswith("# end: failed")


def test_junk_overload_and_silence_are_marked_and_shift_nothing(folder):
    with counter() as converter:
        launch(folder, job_for(converter, duration=600))
        path = folder / "run-001.csv"
        for fault in ("junk", "overload", "silence"):
            grows(path, 5)
            before = rows(path)
            converter.fault, began = fault, converter.count
            wait_for(lambda began=began: converter.count > began + 10)
            if fault == "silence":
                reaches(folder, "reconnecting")
            converter.fault = ""
        wait_for(lambda: len(marks(path, "gap")) == 2)
        grows(path, 5)
    time, values = rows(path)
    junk, overload, silence = [(time[i], time[i + 1]) for i in np.flatnonzero(np.diff(values) != 1)]
    assert (marks(path, "gap"), marks(path, "overload")) == ([junk, silence], [overload])
    assert before[0] == pytest.approx((before[1] - values[0]) / 50)


def test_a_wrong_rate_fails_the_run_and_keeps_its_samples(folder):
    with counter(200) as converter:
        launch(folder, job_for(converter, {"rate": "20"}, duration=10))
        end = ended(folder)
    assert (end.state, end.runs[0].outcome) == ("failed", "failed")
    assert "stated rate of 20 Hz" in say(end.problem)
    assert len(rows(end.runs[0].path)[0]) == 201


def test_a_frozen_recorder_catches_up_without_a_gap(folder):
    with counter() as converter:
        launch(folder, job_for(converter, duration=2))
        grows(folder / "run-001.csv")
        [pid] = processes(folder)
        os.kill(pid, signal.SIGSTOP)
        frozen_at = converter.count
        wait_for(lambda: converter.count > frozen_at + 100)
        os.kill(pid, signal.SIGCONT)
        [run] = ended(folder).runs
    assert (run.outcome, run.gaps, set(np.diff(rows(run.path)[1]))) == ("complete", 0, {1})


def test_a_voltmeter_is_set_up_again_after_a_power_cycle(folder, tmp_path):
    with Voltmeter(lambda: 0.25, tmp_path / "by-id") as voltmeter:
        launch(folder, Job({"signal": voltmeter.device(unit="100 pA", rate="50")}, duration=600))
        grows(path := folder / "run-001.csv")
        voltmeter.unplug()
        reaches(folder, "reconnecting")
        voltmeter.remote, voltmeter.volts = False, lambda: 0.5
        voltmeter.plug()
        wait_for(lambda: rows(path)[1][-1] == 5e-11)
    time, values = rows(path)
    assert set(values) == {2.5e-11, 5e-11}
    assert marks(path, "gap")[0][1] == time[np.argmax(values)]
    assert "time (s),signal (A)" in path.read_text()


@pytest.fixture(params=["tmpfs", "rlimit"])
def small_disk(request, tmp_path):
    """A job's folder, with a way to take its room away and one to give it back."""
    (disk := tmp_path / "disk").mkdir()
    folder = disk / "job"
    if request.param == "rlimit":

        def limit(size):
            resource.prlimit(processes(folder)[0], resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

        yield folder, lambda: limit(40_000), lambda: limit(resource.RLIM_INFINITY)
        return
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", disk], capture_output=True).returncode:
        pytest.skip("this user may not mount a tmpfs")

    def fill():
        with pytest.raises(OSError, match="No space"):
            (disk / "ballast").write_bytes(bytes(2 << 20))

    yield folder, fill, (disk / "ballast").unlink
    wait_for(lambda: stop(folder) or not status(folder).alive)
    subprocess.run(["umount", "--lazy", disk], check=True)


def test_a_full_disk_is_reported_and_costs_nothing(small_disk):
    folder, fill, free = small_disk
    launch(folder, Job(duration=3000, simulation=Simulation(speed=2000, rate=4, drift=3600)))
    fill()
    wait_for(lambda: "disk is full" in say(status(folder).problem))
    assert (status(folder).alive, status(folder).runs[0].outcome) == (True, "open")
    free()
    end = ended(folder)
    assert (end.state, end.problem, end.runs[0].outcome, end.runs[0].gaps) == ("finished", None, "complete", 0)
    time, values = rows(end.runs[0].path)
    assert list(time) == list(values) == list(np.arange(12_001) / 4)


def test_the_buffer_is_bounded_and_what_it_drops_is_a_gap(tmp_path, monkeypatch):
    monkeypatch.setattr(record, "BACKLOG_BYTES", 1000)
    spool = Spool(tmp_path / "run.csv")
    run = record.Record(spool, "V", Stamp.now(), "now", {})
    for t in range(500):
        run.add(t, 1)
    assert spool.backlog < 1100
    spool.flush(sync=True)
    run.add(500, 1)
    spool.flush(sync=True)
    assert marks(spool.path, "gap") == [(rows(spool.path)[0][-2], 500)]
    assert run.run.gaps == 1


@pytest.mark.parametrize("call", ["open", "pwrite", "fsync"])
def test_a_failed_write_neither_loses_nor_doubles_a_row(tmp_path, monkeypatch, call):
    spool = Spool(tmp_path / "run.csv")
    spool.append("1,1\n")
    spool.flush(sync=True)
    spool.append("2,2\n")
    with monkeypatch.context() as patch, pytest.raises(OSError):
        patch.setattr(os, call, lambda *_: os.close(-1))
        spool.flush(sync=True)
    spool.append("3,3\n")
    spool.flush(sync=True)
    assert spool.path.read_text() == "1,1\n2,2\n3,3\n"


def test_a_recording_that_will_not_fit_is_warned_of(folder):
    def too_long(seconds):
        job = Job(duration=seconds, simulation=Simulation(rate=100))
        return any("free some room" in say(warning) for warning in warnings(folder, job))

    assert (too_long(1), too_long(1e13)) == (False, True)


@pytest.mark.parametrize(
    ("main", "drop_in", "warned"),
    [
        ("#KillUserProcesses=yes", "", False),
        ("KillUserProcesses=yes", "", True),
        ("KillUserProcesses=yes", "KillUserProcesses=no", False),
        ("", "KillUserProcesses = true", True),
        ("KillUserProcesses=yes", "KillExcludeUsers=root anna", False),
        ("", "KillOnlyUsers=anna", True),
    ],
)
def test_logind_that_kills_at_logout_is_warned_of(tmp_path, monkeypatch, main, drop_in, warned):
    monkeypatch.setenv("LOGNAME", "anna")
    (tmp_path / "etc/systemd/logind.conf.d").mkdir(parents=True)
    (tmp_path / "etc/systemd/logind.conf").write_text(f"[Login]\n{main}\n")
    (tmp_path / "etc/systemd/logind.conf.d/lab.conf").write_text(f"[Login]\n{drop_in}\n")
    assert ("enable-linger" in say(logout_kills(tmp_path))) == warned


def test_a_follower_reads_whole_rows_in_bounded_pieces(tmp_path):
    follower = Follower(path := tmp_path / "run.csv")
    assert len(follower.read()[0]) == 0
    path.write_text("time (s),signal (AU)\n" + "".join(f"{t},0.123456789\n" for t in range(80_000)) + "80000,0.1")
    first = follower.read()[0]
    assert (follower.behind, follower.unit) == (True, "AU")
    assert [*first, *follower.read()[0]] == list(range(80_000))
    with path.open("a") as file:
        file.write("5\n# gap: 1 2 words, more\n")
    assert ([list(column) for column in follower.read()], follower.behind) == ([[80_000], [0.15]], False)
