"""The bench screens, with emulated devices on pseudo-terminals."""

import pytest

from chromtui.messages import set_language
from hardware.bench import load_bench, own_devices, save_device
from hardware.device import Device
from hardware.ports import Port
from hardware.probe import read_once
from hardware.simulator.devices import Converter, MettlerBalance, Thermohygrometer
from screens.office.bench import open_bench, set_up_device
from tests.screens.driving import in_a_loop, running


def above_keys(operator):
    return operator.text.rpartition("\n")[0]


def setting_up(role, instrument, saved):
    async def start(app):
        saved.append(await set_up_device(app, role, instrument))
        await open_bench(app, instrument)

    return running(start)


@in_a_loop
async def test_a_device_is_set_up_by_hand_and_tried():
    saved = []
    with Thermohygrometer() as room:
        async with setting_up("room", "1024", saved) as operator:
            await operator.choose("by hand")
            await operator.paste("/dev/nothing-here")
            await operator.press("f3")
            await operator.expect("cable")
            await operator.press("up", "down")
            await operator.paste(room.device().port)
            await operator.expect("F3 shows a reading")
            await operator.press("f3")
            await operator.expect("Reading: 21.4 °C")
            await operator.choose("Save")
            await operator.expect("Thermohygrometer the lab's")
    assert saved == [True] and load_bench()["room"].driver == "ivtm" and not own_devices("1024")


@in_a_loop
async def test_a_found_device_is_saved_only_once_its_reading_is_compared(monkeypatch):
    monkeypatch.setattr("screens.office.bench.list_ports", list)
    monkeypatch.setattr("hardware.finder.search._BOOT_S", 0.3)
    saved = []
    with MettlerBalance() as balance:
        balance.grams = "0.0231"
        async with running(open_bench) as operator:
            for answer in ("No, the display", "Yes"):
                await operator.choose("Balance")
                await operator.press("enter")
                await operator.paste(balance.device().port)
                await operator.fill()
                assert "0.0231" in await operator.expect("Do they agree?")
                assert not load_bench()
                await operator.choose(answer)
            await operator.choose("Save")
            await operator.expect(load_bench)
        saved.append(read_once(load_bench()["balance"]))
    assert saved == [{"mass": "0.0231 g"}]


@in_a_loop
async def test_an_instrument_keeps_its_own_signal_and_the_port_is_free_afterwards():
    saved, shared = [], Device("lines", "/dev/nothing-here", {"unit": "pA", "rate": "50"})
    save_device("signal", shared)
    with Converter(lambda t: 5.0, rate=50) as converter:
        async with setting_up("signal", "1024", saved) as operator:
            await operator.press("up", "pageup", "down")
            await operator.paste(converter.device().port)
            await operator.press("f3")
            await operator.expect("Reading: 5 pA")
            await operator.choose("Save")
            await operator.expect("Detector signal its own")
            assert read_once(load_bench("1024")["signal"]) == {"signal": "5 pA"}
    assert load_bench()["signal"] == shared


@pytest.mark.parametrize(("lang", "size"), [("ru", (80, 24)), ("en", (140, 40))])
@in_a_loop
async def test_the_bench_and_a_device(monkeypatch, snapshot, lang, size):
    for module in ("bench", "device"):
        monkeypatch.setattr(f"screens.office.{module}.list_ports", list)
    monkeypatch.setattr("screens.shell.page.__version__", "")
    save_device("signal", Device("lines", "/dev/serial/by-id/usb-Simulated_[b]-if00-port0", {"unit": "pA"}), "1024")
    save_device("room", Device("ivtm", "/dev/ttyUSB1"))
    set_language(lang)
    async with running(lambda app: open_bench(app, "1024"), size) as operator:
        bench = above_keys(operator)
        await operator.press("enter")
        assert f"{bench}\n{above_keys(operator)}" == snapshot


@in_a_loop
async def test_enter_alone_sends_nothing_to_any_port(monkeypatch):
    searched = []
    monkeypatch.setattr("screens.office.bench.list_ports", lambda: [Port("/dev/nothing-here", "Simulated")])
    monkeypatch.setattr("screens.office.finding.find_device", lambda port, *_: searched.append(port))
    async with running(open_bench) as operator:
        assert "a value is needed" in await operator.press(*["enter"] * 8)
        assert not searched
        await operator.press("escape", "enter", "enter", "up", "enter")
        await operator.expect(lambda: searched == ["/dev/nothing-here"])


@in_a_loop
async def test_another_instruments_bench_is_chosen_by_its_number():
    save_device("signal", Device("lines", "/dev/nothing-here", {"unit": "pA"}), "1024")
    async with running(open_bench) as operator:
        await operator.press("f2")
        assert "Detector signal its own" in await operator.choose("No. 1024")
        await operator.press("f2")
        await operator.choose("Another instrument")
        assert "Bench of instrument No. 7" in await operator.fill("7") and "its own" not in operator.words
