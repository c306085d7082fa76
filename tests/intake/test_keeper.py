"""The keeper as a real process, with nobody logged in."""

import json
import os
import random
import signal
import sys
import time
from datetime import datetime
from pathlib import Path

from chromtui.store.clock import Stamp
from chromtui.store.locks import is_held
from hardware import recorder
from hardware.bench import save_device
from hardware.simulator.devices import Converter, Thermohygrometer
from procedures.definition.fields import settle
from procedures.intake import alarm, keeper, recording, series_work, upkeep, waits, watching
from procedures.intake.status import LOCK, keepers_calls
from procedures.paperwork.check.audit import check
from procedures.paperwork.protocol.documents import markdown
from procedures.session.catalog import list_sessions
from procedures.session.demo import start_demo
from procedures.steps.base import Series
from procedures.steps.waits import Settle
from tests.intake.rig import areas, at_the_series, in_the_wait, injections, kill_keeper, status
from tests.records import F80, chromatogram
from tests.support import chromtui, wait_for


def demo_at_the_series(speed):
    session = start_demo(F80, None, speed, None, seed=1)
    while not isinstance(step := session.assessment.current.step, Series) or not session.outcome(step).judged:
        if isinstance(step, Settle):
            waits.end_wait(session, step, {})
        elif step.kind == "baseline":
            session.enter(step, {"noise": "0.03 pA", "drift": "0.1 pA/h"})
        else:
            context = session.context
            declare, fill = (lambda v: step.fields(context, v)), (lambda one, _: step.sample(context, one))  # noqa: B023
            session.enter(step, settle(declare, {}, fill)[1])
    return session, step


def listen(tmp_path):
    """Sets an alarm command, and returns a function that gives the events it has heard."""
    log, script = tmp_path / "heard; $(true).jsonl", "import sys; open(sys.argv[1], 'a').write(sys.stdin.read())"
    alarm.set_command(f'{sys.executable} -S -c "{script}" "{log}"')
    return lambda: [json.loads(line) for line in log.read_text().splitlines()] if log.exists() else []


def has_ended(process):
    try:
        return (process / "stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True


def kill_recorder(folder):
    killed = []
    for command in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            if b"hardware.recorder.process" in (text := command.read_bytes()) and os.fsencode(folder) in text:
                os.kill(int(command.parent.name), signal.SIGKILL)
                killed.append(command.parent)
        except OSError:
            continue
    # The folder's status would not do: the keeper may start another recorder between two looks at it.
    wait_for(lambda: all(map(has_ended, killed)))


def test_a_recorded_series_enters_the_journal_with_nobody_there(tmp_path):
    heard, (session, step) = listen(tmp_path), demo_at_the_series(2000)
    recording.start(session, recording.plan(session, step))
    wait_for(lambda: not is_held(session.folder / LOCK))
    assert len(injections(session)) == 5 and not session.facts.of(step.id).recording
    assert [each["event"] for each in heard()] == ["series-ready"] and check(session.folder) == []
    assert not status(session)["recording"] and "enough injections" in status(session)["attention"][0]


def test_a_keeper_gathers_no_open_files_as_it_runs(tmp_path):
    """A login may allow only 1024, and a keeper looks 350,000 times in 48 hours."""
    session, _ = at_the_series(tmp_path, peak="2 min")
    (share := tmp_path / "share").mkdir()
    chromtui("watch", session.id, share)
    descriptors = Path(f"/proc/{int((session.folder / LOCK).read_text())}/fd")
    before = len(list(descriptors.iterdir()))
    for n in range(1, 5):
        chromatogram(share / f"{n}.csv", 2000 + 10 * n)
        wait_for(lambda n=n: len(injections(session)) == n)
    wait_for(lambda: len(list(descriptors.iterdir())) <= before, patience=10)


def test_an_exporter_with_one_file_name_loses_nothing_though_the_keeper_is_killed_at_random(tmp_path):
    session, _ = at_the_series(tmp_path, peak="2 min")
    (share := tmp_path / "share").mkdir()
    done = chromtui("watch", session.id, share)
    assert (done.returncode, done.stderr) == (0, "") and status(session)["watching"] == str(share)
    chance, sent = random.Random(7), [2000 + 10 * n for n in range(7)]
    for n, area in enumerate(sent):
        chromatogram(tmp_path / "next.csv", area, seed=n).replace(share / ("export.csv" if n < 4 else f"{n}.csv"))
        if n < 3:
            time.sleep(1.5)  # Sooner than a file settles.
            continue
        wait_for(lambda: len(injections(session)) >= 3)
        time.sleep(chance.uniform(2.8, 3.4) if n % 2 else chance.random())
        kill_keeper(session.folder)
        if n == 3:
            assert "chromtui keep" in status(session)["attention"][-1]
        keeper.keep_all(list_sessions()[0])
    wait_for(lambda: len(injections(session)) >= len(sent))
    assert chromtui("watch", session.id, "--stop").returncode == 0
    wait_for(lambda: not is_held(session.folder / LOCK))
    assert areas(session) == sent and check(session.folder) == []


def test_keep_restarts_an_armed_series_after_all_has_died(tmp_path):
    session, first = demo_at_the_series(2000)
    rows = [{"retention": "195 s", "height": "400 pA", "area": f"{2000 + n} pA·s"} for n in range(5)]
    series_work.add_typed(session, first, rows)
    series_work.close(session, first)
    session.enter(session.procedure.step("later_solution"), {"same": "yes"})
    recording.start(session, recording.plan(session, second := session.procedure.step("stability")))
    kill_keeper(session.folder)
    kill_recorder(session.folder / session.facts.of(second.id).recording)
    assert not injections(session, second.id)
    assert chromtui("keep").returncode == 0
    wait_for(lambda: len(injections(session, second.id)) == second.least)
    assert not [each for each in session.outcome(second).problems if "passed between" in str(each)]


def test_a_killed_recorder_calls_a_person(tmp_path):
    heard, (session, step) = listen(tmp_path), demo_at_the_series(20)
    recording.start(session, recording.plan(session, step))
    folder = session.folder / session.facts.of(step.id).recording
    wait_for(lambda: recorder.status(folder).runs)
    assert status(session)["recording"]
    kill_recorder(folder)
    (event,) = wait_for(heard)
    assert (event["event"], event["session"], event["step"]) == ("recording-failed", session.id, step.id)
    assert status(session)["attention"] == [event["text"]]


def test_the_end_of_a_wait_sounds_the_alarm_once(tmp_path):
    session = in_the_wait(tmp_path, 4)
    assert not keeper.keep(session.summary(), session.folder)
    heard = listen(tmp_path)
    keeper.keep_all(list_sessions()[0])
    (event,) = wait_for(heard)
    assert event["event"] == "wait-ended" and event["at"] >= status(session)["due"]
    assert datetime.fromisoformat(event["at"]).tzinfo and "the wait is over" in status(session)["attention"][0]
    wait_for(lambda: not is_held(session.folder / LOCK))
    assert "No session has unattended work" in chromtui("keep").stdout and len(heard()) == 1


def test_a_hot_room_calls_a_person_while_the_wait_runs_and_its_log_outlives_a_kill(tmp_path):
    heard, session = listen(tmp_path), in_the_wait(tmp_path, 3600)
    with Thermohygrometer() as room:
        room.values = (35.0, 45.0, 750.0)
        save_device("room", room.device(), "SIM-1")
        upkeep.Upkeep(session).tick()
        (event,) = wait_for(heard)
        assert event["event"] == "room" and "35" in event["text"] and event["text"] in status(session)["attention"]
        kill_recorder(folder := session.folder / session.facts.of("wait").recording)
        wait_for(lambda: len(recorder.read_room(folder)) > 1)
        upkeep.abandon(session, "Too hot")
    assert "outside the range" in str(session.outcome(session.procedure.step("wait")).problems[0]) and len(heard()) == 1


def test_a_series_that_a_corrected_wait_leaves_armed_too_early_calls_a_person(tmp_path):
    heard, session = listen(tmp_path), in_the_wait(tmp_path, 1800)
    step, settings = session.procedure.step, {"count": "2", "duration": "5 min", "trigger": "marker", "marker": "GO"}
    with Converter(lambda t: 5.0, rate=50) as converter:
        save_device("signal", converter.device(unit="pA", rate="50"), "SIM-1")
        session.enter(step("later_solution"), {"same": "yes"})
        recording.start(session, recording.plan(session, step("stability"), settings))
        series_work.close(session, step("injections"), Stamp.now().shifted(-7 * 3600).at, "A misprint")
        (event,) = wait_for(heard)
        upkeep.abandon(session, "It will be armed again")
    assert event["event"] == "armed-early" and "arm it again" in event["text"]


def test_a_lost_thermohygrometer_calls_a_person_and_the_protocol_owns_up_to_the_gap(tmp_path):
    heard, session = listen(tmp_path), in_the_wait(tmp_path, 3600)
    # By a link, since the terminal's own name soon passes to another test.
    with Thermohygrometer(tmp_path / "by-id") as room:
        save_device("room", room.device(), "SIM-1")
        upkeep.Upkeep(session).tick()
        folder = session.folder / session.facts.of("wait").recording
        wait_for(lambda: recorder.read_room(folder))
    # A recorder tries once a minute, and at once when it is started again.
    for tries in (2, 3, 4):
        assert not heard()
        kill_recorder(folder)
        wait_for(lambda tries=tries: len(recorder.room_tries(folder)) == tries)
    assert [each["event"] for each in wait_for(heard)] == ["device-lost"] and status(session)["attention"]
    upkeep.abandon(session, "Unplugged")
    assert "%; the thermohygrometer gave 1 of 4 readings" in " ".join(markdown(session, "en").split())


def test_the_next_keeper_knows_of_a_failed_alarm_and_does_not_sound_it_again(tmp_path):
    session, step = at_the_series(tmp_path)
    alarm.set_command(f"sh -c 'cat >> {tmp_path}/heard; exit 3'")
    (share := tmp_path / "share").mkdir()
    watching.begin(session, step, share, "*", False, {})
    share.rmdir()
    wait_for(lambda: len(keepers_calls(session.folder)) == 2)
    kill_keeper(session.folder)
    keeper.keep_all(list_sessions()[0], wait=True)
    lost, failed = status(session)["attention"]
    assert lost.count("not being taken") == 1 and "the alarm command failed" in failed
    alarm.set_command("true")
    wait_for(lambda: len(keepers_calls(session.folder)) == 1)
    assert len((tmp_path / "heard").read_text().splitlines()) == 1


def test_an_alarm_command_is_checked_when_it_is_set_and_can_be_tried():
    for text, word in (("no-such-program", "no program"), ("cat | mail", "not run by a shell"), ("cat '", "quote")):
        done = chromtui("keep", "--alarm", text)
        assert done.returncode == 2 and word in done.stderr and not alarm.command()
    done = chromtui("keep", "--alarm", "sh -c 'echo no route >&2; exit 3'", "--try-alarm")
    assert done.returncode == 2 and "exit code 3. no route" in done.stderr
