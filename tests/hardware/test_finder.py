"""“Find my device”, against emulators that understand only their own line settings."""

import json
import os
import subprocess
from threading import Event

import pytest

from chromtui.messages import UserError, say
from hardware.bench import load_bench
from hardware.device import Device
from hardware.finder import find_device, search
from hardware.probe import read_once
from hardware.simulator.devices import Converter, MettlerBalance, SartoriusBalance, Thermohygrometer
from hardware.simulator.scpi import Source, Voltmeter
from hardware.simulator.terminal import Emulator
from tests.hardware.emulators import Board, Dc205, Gdm8255a, Keithley2000
from tests.hardware.portserver import framed_server
from tests.support import CHROMTUI, chromtui_here

pytestmark = pytest.mark.filterwarnings("ignore:set(Daemon|Name):DeprecationWarning")


@pytest.fixture
def brief(monkeypatch):
    """For devices that need no time to boot."""
    monkeypatch.setattr(search, "_BOOT_S", 0.3)
    monkeypatch.setattr(search, "_RATE_S", 0.5)
    return lambda *lines: monkeypatch.setattr(search, "LINES", lines)


def volts():
    return 0.125


@pytest.mark.parametrize(
    ("make", "baud", "driver", "words"),
    [
        (SartoriusBalance, 1200, "sbi", "0.0215 g"),
        (MettlerBalance, 9600, "mt-sics", "0.0215 g"),
        (Thermohygrometer, 9600, "ivtm", "21.4 °C, 45.0 %, 750.0 mmHg"),
        (lambda: Voltmeter(volts), 9600, "scpi-dmm", "0.125"),
        (lambda: Keithley2000(volts), 9600, "scpi-dmm", "0.125"),
        (lambda: Gdm8255a(volts), 9600, "scpi-dmm", "0.125"),
    ],
)
def test_what_is_found_can_be_read(brief, make, baud, driver, words):
    with make() as emulator:
        emulator.baud = baud
        [guess] = find_device(emulator.port)
        assert (guess.device.driver, guess.device.settings["baud"]) == (driver, str(baud))
        assert words in say(guess.reading)
        assert guess.raw and all(line.isprintable() for line in guess.raw)
        assert not any(command.startswith(("CONF", ":CONF", "T", "Z")) for command in emulator.received)
        assert read_once(guess.device)


@pytest.mark.parametrize(("kind", "model"), [(Source, "Keithley-2400"), (Dc205, "DC205")])
def test_a_sources_output_is_not_touched(brief, kind, model):
    with kind() as source:
        source.on, source.level = True, 0.7
        [guess] = find_device(source.port)
    assert (guess.roles, guess.device.settings["model"], source.volts) == (("source",), model, 0.7)


def test_parity_is_found_and_the_voltmeters_keys_are_freed(brief):
    brief((9600, "8N2"), (9600, "7E2"))
    with Voltmeter(volts) as voltmeter, framed_server(voltmeter, 9600, "7E2") as server:
        [guess] = find_device(server.port, "voltmeter")
    assert (guess.device.settings["framing"], voltmeter.remote) == ("7E2", False)


def test_a_thermohygrometer_with_another_address_and_no_barometer(brief):
    with Thermohygrometer() as room:
        room.address, room.values = 7, (20, 50)
        [guess] = find_device(room.port, "room")
        assert read_once(guess.device) == {"temperature": "20.0 °C", "humidity": "50.0 %"}


def test_a_converters_baud_rate_and_sampling_rate_are_found(brief):
    brief((9600, "8N1"), (115200, "8N1"))
    attempts = []
    with Converter(lambda t: 2.5, 20) as converter:
        converter.baud = 115200
        [guess] = find_device(converter.port, "signal", attempts.append)
    assert [attempt.line for attempt in attempts] == ["9600 8N1", "115200 8N1"]
    assert "\\xfe" in attempts[1].raw[0]
    assert (guess.device.settings["baud"], guess.missing, guess.raw[-1]) == ("115200", ("unit", "rate"), "2.5")
    assert float(guess.device.settings["rate"]) == pytest.approx(20, rel=0.3)


def test_the_wrong_device_an_unknown_one_and_none_are_told_apart(brief):
    brief((9600, "8N1"))
    with Voltmeter() as voltmeter:
        with pytest.raises(UserError, match="another device"):
            find_device(voltmeter.port, "source")
        voltmeter.identity = "ACME,DMM 1,0,0"
        with pytest.raises(UserError, match="ACME,DMM 1"):
            find_device(voltmeter.port, "signal")
    with Emulator() as other:
        with pytest.raises(UserError, match="null-modem"):
            find_device(other.port, "room")
        other.answer = lambda command: "\x1b[2Jwhat?"
        with pytest.raises(UserError, match=r"it sent: \\x1b\[2Jwhat\?"):
            find_device(other.port, "room")


def test_a_stopped_search_frees_the_port():
    stop = Event()
    with MettlerBalance() as balance:
        assert find_device(balance.port, tell=lambda attempt: stop.set(), stop=stop) == []
        assert read_once(balance.device())


def test_the_operator_picks_a_commas_meaning_and_the_device_is_saved():
    master, slave = os.openpty()
    with Board(lambda t: 513) as board:
        os.write(master, b"3\n1\n5\n100 pA\n")
        line = [CHROMTUI, "devices", "find", board.port, "--instrument", "7"]
        done = subprocess.run(line, stdin=slave, capture_output=True, text=True, timeout=60)
        os.close(master)
        os.close(slave)
        assert done.returncode == 0, done.stderr
        assert "1. reading 513, time" in done.stdout and "00.513, about" in done.stdout and "display" in done.stdout
        assert read_once(load_bench("7")["signal"]) == {"signal": "51.3 nA"}


def test_a_script_gets_the_guesses_and_nothing_is_saved(brief):
    with SartoriusBalance() as balance:
        [guess] = json.loads(chromtui_here("devices", "find", balance.port, "--json").stdout)
    assert (Device.from_json(guess["device"]).driver, guess["reading"], load_bench()) == ("sbi", "0.0215 g", {})
