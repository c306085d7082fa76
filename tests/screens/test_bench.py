"""Sessions that are no demonstration, with emulated devices on pseudo-terminals."""

import math
import random
import time

from chromtui.store.clock import Stamp
from hardware import recorder
from hardware.simulator.devices import Converter, MettlerBalance, Thermohygrometer
from procedures.intake import series_work
from procedures.session import demo
from procedures.session.session import Session
from screens.dialogs.stopwatch import Stopwatch
from tests.hardware.rig import save_bench
from tests.qualify.demos import work
from tests.records import F80
from tests.screens.driving import in_a_loop, operating, running
from tests.screens.sessions import up_to
from tests.support import wait_for


def pulses(t):
    """A peak every three seconds."""
    return 5 + random.gauss(0, 0.002) + 400 * math.exp(-((t % 3 - 1.5) ** 2) / 0.02)


@in_a_loop
async def test_one_key_reads_the_room(tmp_path):
    with Thermohygrometer() as room:
        save_bench({"room": room.device()})
        async with operating(up_to(tmp_path, "conditions")) as operator:
            assert "temperature 21.4 °C" in await operator.press("f3") and "humidity 45" in operator.words


@in_a_loop
async def test_a_flow_is_timed_with_the_stopwatch():
    got = []

    async def start(app):
        got.append(await app.ask(Stopwatch("Flow")))
        await app.ask(Stopwatch("Flow"))

    async with running(start) as operator:
        began = time.monotonic()
        await operator.press("enter")
        await operator.expect("1 s")
        await operator.press("enter")
    assert 1 <= got[0] <= time.monotonic() - began


@in_a_loop
async def test_one_key_takes_the_mass_from_the_balance(tmp_path):
    with MettlerBalance() as balance:
        balance.grams = "0.0231"
        save_bench({"balance": balance.device()})
        async with operating(up_to(tmp_path, "solution")) as operator:
            await operator.press("100", "down", "0.1", "down", "down", "0.1", "down", "down", "down")
            await operator.press("f3")
            await operator.expect("23.10 mg/dm³")


@in_a_loop
async def test_a_missing_port_and_a_wrong_unit_are_named_and_nothing_is_recorded(tmp_path):
    with Converter(pulses, rate=50) as converter:
        device = converter.device(unit="pA", rate="50")
        async with operating(up_to(tmp_path, "baseline")) as operator:
            save_bench({"signal": type(device)("lines", "/dev/nothing-here", device.settings)})
            assert "/dev/nothing-here" in await operator.choose("Record")
            save_bench({"signal": converter.device(unit="mV", rate="50")})
            assert "signal is in V" in await operator.choose("Record")
            assert not operator.session.facts.of("baseline").begun


@in_a_loop
async def test_a_stopped_baseline_gives_no_figure(tmp_path):
    with Converter(pulses, rate=50) as converter:
        save_bench({"signal": converter.device(unit="pA", rate="50")})
        async with operating(up_to(tmp_path, "baseline")) as operator:
            await operator.choose("Record")
            await operator.expect("┤")
            assert "now " in operator.words and "1.0" in operator.words
            await operator.press("f3", "enter")
            assert recorder.status(operator.session.folder / "recordings" / "01-baseline").alive
            await operator.press("f3")
            await operator.choose("Yes, stop")
            await operator.expect("30 min are needed")
            assert "noise" not in operator.session.assessment.results


@in_a_loop
async def test_a_series_on_a_cycle_goes_on_with_nobody_there_and_logs_the_room(tmp_path):
    session = up_to(tmp_path, "injections")
    with Converter(pulses, rate=100) as converter, Thermohygrometer() as room:
        room.values = (27.0, 45.0, 750.0)
        save_bench({"signal": converter.device(unit="pA", rate="100"), "room": room.device()})
        async with operating(session) as operator:
            await operator.fill("1")
            await operator.choose("Record")
            await operator.press("2", "down", "3 s", "down", "right", "down", "3,5 s", "pagedown", "enter")
            await operator.expect(lambda: "now " in operator.words and "┤" in operator.text)
            await operator.choose("Start now")
            await operator.expect("left")
        wait_for(lambda: not recorder.status(session.folder / "recordings" / "01-injections").alive)
    async with operating(Session(session.folder)) as operator:
        await operator.expect("Air temperature 27 °C is outside")
        await operator.expect(lambda: not operator.session.facts.of("injections").recording)
        injections = operator.session.facts.of("injections").injections
        assert [(each.source.origin, each.source.trigger) for each in injections] == [("live", "cycle")] * 2


@in_a_loop
async def test_the_second_series_is_armed_and_the_unbroken_run_is_confirmed_afterwards(monkeypatch):
    monkeypatch.setattr(demo, "_RECORDINGS_S", 0.1)
    monkeypatch.setattr(demo, "_WAITS_S", 25)
    session = demo.start_demo(F80, None, None, None, seed=1)
    while (step := session.assessment.current.step).kind != "wait":
        work(session, step)
    async with operating(session) as operator:
        await operator.choose("Meanwhile")
        await operator.press("enter", "enter")
        await operator.choose("Meanwhile")
        await operator.press("enter", "enter")
        await operator.choose("Arm the recording")
        await operator.expect("Armed")
    folder = session.folder / session.facts.of("stability").recording
    wait_for(lambda: not recorder.status(folder).alive)
    async with operating(Session(session.folder)) as operator:
        await operator.expect(lambda: len(operator.session.facts.of("stability").injections) == 2)
        assert "[It stopped]" in await operator.expect("The wait is over")
        await operator.expect(lambda: operator.session.verdict == "fit", pressing="enter")


@in_a_loop
async def test_a_hot_room_during_the_wait_is_said_at_once(tmp_path):
    session = up_to(tmp_path, "stability")
    series_work.close(session, session.procedure.step("injections"), Stamp.now().at)
    with Thermohygrometer() as room:
        room.values = (35.0, 45.0, 750.0)
        save_bench({"room": room.device()})
        async with operating(session) as operator:
            await operator.press("enter")
            await operator.expect("Air temperature 35 °C is outside")
            await operator.expect("[Repeat]")


@in_a_loop
async def test_two_sessions_record_at_once_and_each_keeps_its_own_port(tmp_path):
    sessions = [up_to(tmp_path, "baseline") for _ in range(2)]
    with Converter(pulses, rate=50) as one, Converter(pulses, rate=50) as other:
        for session, converter in zip(sessions, (one, other), strict=True):
            save_bench({"signal": converter.device(unit="pA", rate="50")})
            async with operating(session) as operator:
                assert f"taken from {converter.device().port}" in await operator.choose("Record")
        assert all(recorder.status(each.folder / "recordings" / "01-baseline").alive for each in sessions)
        async with operating(sessions[0]) as operator:
            await operator.expect("┤")
            await operator.press("f3")
            await operator.choose("Yes, stop")
            assert "set-up has changed" in await operator.choose("Record")
            assert f"taken from {one.device().port}" in await operator.press("enter")
