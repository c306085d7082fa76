"""The five triggers, arming and the room's log."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from chromtui.messages import UserError, say
from chromtui.store.clock import Stamp
from hardware.device import Device
from hardware.job import Job
from hardware.probe import read_once
from hardware.recorder import launch, press, read_job, read_preview, read_room, room_tries, status, stop
from hardware.recorder.archive import Archive
from hardware.recorder.feed import Feed
from hardware.recorder.room import RoomLog
from hardware.recorder.series import Series
from hardware.recorder.state import STATE, blank_state
from hardware.simulator.devices import Thermohygrometer
from tests.hardware.rig import counter, ended, grows, job_for, reaches, rows
from tests.support import wait_for


def passes(converter, samples):
    target = converter.count + samples
    wait_for(lambda: converter.count >= target)


def test_now_runs_back_to_back(folder):
    with counter() as converter:
        launch(folder, job_for(converter, duration=0.2, count=3))
        runs = ended(folder).runs
    values = np.concatenate([rows(run.path)[1] for run in runs])
    assert (len(values), set(np.diff(values))) == (33, {1})


def test_a_key_starts_one_run_and_is_never_queued(folder):
    with counter() as converter:
        launch(folder, job_for(converter, duration=1.5, count=2, trigger="key"))
        passes(converter, 10)
        assert (status(folder).state, status(folder).runs) == ("waiting", [])
        before = Stamp.now()
        press(folder)
        after = Stamp.now()
        press(folder)
        reaches(folder, "recording", runs=1)
        press(folder)
        reaches(folder, "waiting", runs=1)
        passes(converter, 15)
        [run] = status(folder).runs
        press(folder)
        reaches(folder, "recording", runs=2)
    assert (run.trigger, run.outcome) == ("key", "complete")
    assert before.uptime - 0.01 <= run.started.uptime <= run.ended.uptime
    assert run.ended.since(after) > 0
    time = rows(run.path)[0]
    assert time[0] >= 0 and time[-1] - time[0] == pytest.approx(1.5)
    assert "# trigger: key\n" in run.path.read_text()


def test_the_signal_is_shown_before_a_run_and_is_no_part_of_it(folder):
    with counter() as converter:
        launch(folder, job_for(converter, {"unit": "mV"}, duration=600, trigger="key"))
        seen = wait_for(lambda: (now := read_preview(folder)) and len(now.times) >= 4 and now)
        assert (seen.unit, seen.value, seen.times) == ("V", seen.values[-1], sorted(seen.times))
        assert seen.values[1] - seen.values[0] == pytest.approx(0.024, abs=0.0011) and seen.times[-1] <= 0 <= seen.age
        converter.fault = "overload"
        wait_for(lambda: read_preview(folder).value == np.inf)
        converter.fault = ""
        press(folder)
        grows(folder / "run-001.csv")
        wait_for(lambda: read_preview(folder) is None)
    assert rows(folder / "run-001.csv")[1][0] > seen.value


@pytest.mark.parametrize("armed", [False, True])
def test_a_cycle_starts_on_a_key_or_when_the_wait_ends(folder, armed):
    with counter() as converter:
        wait = {"not_before": str(Stamp.now()), "delay": 0.5} if armed else {}
        launch(folder, job_for(converter, duration=0.4, count=2, trigger="cycle", cycle=0.4 if armed else 0.6, **wait))
        if not armed:
            passes(converter, 10)
            assert not status(folder).runs
            press(folder)
        runs = ended(folder).runs
    assert [run.outcome for run in runs] == ["complete"] * 2
    assert runs[1].started.since(runs[0].started) == pytest.approx(read_job(folder).cycle, abs=0.05)


def test_a_marker_makes_the_next_sample_time_zero(folder):
    with counter(timed=True) as converter:
        launch(folder, job_for(converter, duration=3, count=2, trigger="marker", marker="ВВОД"))
        marker, first, line = "ВВОД".encode().decode("latin-1"), converter.count + 25, converter.next_line
        extra = {
            first - 5: marker + "X",
            first: marker,
            first + 1: marker,
            first + 110: marker,
            first + 150: marker + " 2",
        }
        converter.next_line = lambda: extra.get(converter.count, "") + "\n" + line()
        wait_for(lambda: len(status(folder).runs) == 2)
        grows(folder / "run-002.csv")
        stop(folder)
        end = ended(folder)
    assert [(rows(run.path)[0][0], rows(run.path)[1][0]) for run in end.runs] == [(0, first), (0, first + 150)]
    assert (end.runs[0].outcome, end.runs[0].gaps) == ("complete", 0)
    assert end.runs[0].path.read_text().count("# note: an injection was signalled") == 1


@pytest.mark.parametrize(("line", "wired_to"), [("cts", "rts"), ("dsr", "dtr")])
def test_a_modem_line_starts_a_run_on_its_rising_edge(tmp_path, line, wired_to):
    """A pseudo-terminal has no modem lines, and a loop-back port lives within one process."""
    job = Job({"signal": Device("lines", "loop://", {"unit": "V", "rate": "100"})}, count=2, duration=0.02)
    job = replace(job, trigger="modem", line=line)
    (tmp_path / "state").write_bytes(blank_state(2))
    archive = Archive(tmp_path)
    with Feed(job.devices["signal"], real=True) as feed:
        series, port, values = Series(job, feed, archive), feed.driver.link.serial, iter(range(10**6))

        def hold(level):
            setattr(port, wired_to, level)
            for _ in range(12):
                port.write(b"%d\n" % next(values))
                series.step(0)
            return len(archive.records)

        assert [hold(level) for level in (True, False, True, True, False, True)] == [0, 0, 1, 1, 1, 2]
    archive.flush()
    assert [(record.run.trigger, record.run.outcome) for record in archive.records] == [("modem", "complete")] * 2
    assert [rows(record.run.path)[1][0] for record in archive.records] == [24, 60]


def test_a_port_without_modem_lines_is_refused_at_launch(folder):
    with counter() as converter, pytest.raises(UserError, match="CTS line cannot be read"):
        launch(folder, job_for(converter, duration=1, trigger="modem"))


def test_an_armed_job_frees_the_port_and_begins_after_its_wait(folder, tmp_path):
    with counter(link=tmp_path / "by-id") as converter:
        since = Stamp.now()
        job = job_for(converter, duration=0.2, not_before=str(since), delay=1)
        converter.unplug()
        with pytest.raises(UserError, match="no such port"):
            launch(folder, job)
        converter.plug()
        launch(folder, job)
        [run] = ended(folder).runs
        assert run.outcome == "complete" and run.started.since(since) >= 1

        # The wall clock says that the wait is long over; the kernel's count says that it has just begun.
        stepped = replace(Stamp.now(), at=since.at.replace(year=2001))
        launch(other := tmp_path / "other", replace(job, not_before=str(stepped), delay=3600))
        press(other)

        def port_is_free():
            try:
                return read_once(job.devices["signal"])
            except UserError:
                return False

        wait_for(port_is_free)
        assert (status(other).state, status(other).runs) == ("armed", [])
        stop(other)
        assert ended(other).state == "stopped"


@pytest.mark.parametrize(
    ("fields", "where"),
    [
        ({"duration": 0}, "duration"),
        ({"duration": float("nan")}, "duration"),
        ({"count": 0}, "count"),
        ({"trigger": "cycle", "cycle": 5}, "cycle"),
        ({"trigger": "marker", "marker": "12"}, "marker"),
        ({"kind": "staircase"}, "levels"),
        ({"kind": "playback"}, "Reference voltmeter"),
    ],
)
def test_a_senseless_job_is_refused(folder, fields, where):
    job = Job({"signal": Device("lines", "port", {"unit": "V"})}, **{"duration": 10} | fields)
    with pytest.raises(UserError) as error:
        launch(folder, job)
    assert say(error.value.where) == where
    assert not folder.exists()


def test_two_jobs_log_one_thermohygrometer(tmp_path):
    with Thermohygrometer() as room, counter() as converter:
        job = job_for(converter, duration=600)
        jobs = {
            "a": replace(job, devices=job.devices | {"room": room.device()}),
            "b": Job({"room": room.device()}, "room", duration=600),
        }
        for name, job in jobs.items():
            launch(tmp_path / name, job)
        for name in jobs:
            [row] = wait_for(lambda name=name: read_room(tmp_path / name))
            assert Stamp.parse(row.pop("at")).at.tzinfo
            assert row == {"temperature": "21.4 °C", "humidity": "45.0 %"}


def test_a_terminal_that_takes_the_thermohygrometers_name_is_left_alone(tmp_path, monkeypatch):
    monkeypatch.setattr("hardware.recorder.room._EVERY_S", 0.05)
    (tmp_path / STATE).write_bytes(blank_state(1))
    archive = Archive(tmp_path)
    with Thermohygrometer() as room, RoomLog(Job({"room": room.device()}, "room", duration=600), archive):
        wait_for(lambda: len(read_room(tmp_path)) > 2)
        # Which number the next login gets cannot be chosen, but a new owner's mode marks the name in the same way.
        Path(room.port).chmod(0o600)
        wait_for(lambda: "another terminal" in say(archive.notice or ""))
        room.received.clear()
        tries = len(room_tries(tmp_path))
        wait_for(lambda: len(room_tries(tmp_path)) > tries + 2)
        assert not room.received


def test_a_missing_thermohygrometer_does_not_disturb_the_signal(folder, tmp_path):
    with counter() as converter:
        job = job_for(converter, duration=0.5)
        launch(folder, replace(job, devices=job.devices | {"room": Device("ivtm", str(tmp_path / "none"))}))
        end = ended(folder)
    assert (end.state, end.runs[0].outcome, read_room(folder)) == ("finished", "complete", [])
    assert "no such port" in say(end.problem)
