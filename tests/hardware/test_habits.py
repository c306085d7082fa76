"""What real devices do beyond their manuals, each on a pseudo-terminal or a loopback socket."""

import math
import os
import re
import time
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest
from serial.tools import list_ports

from chromtui.analysis.peaks import find_peaks
from chromtui.messages import UserError, say
from chromtui.store.clock import Stamp
from chromtui.trace import Trace
from hardware import ports
from hardware.device import Device
from hardware.drivers import driver_for
from hardware.drivers.balance import Balance
from hardware.drivers.base import Sample, Text
from hardware.drivers.display import Display
from hardware.job import Job
from hardware.logind import logout_kills
from hardware.probe import read_once, try_device
from hardware.recorder import launch, read_room, status, stop, warnings
from hardware.simulator.devices import Converter, MettlerBalance, SartoriusBalance, Thermohygrometer
from hardware.simulator.scpi import Source, Voltmeter
from hardware.transcript import Transcript
from tests.hardware.emulators import Board, BoardDac, Dc205, Gdm8255a, Keithley2000
from tests.hardware.portserver import PortServer, framed_server
from tests.hardware.rig import counter, ended, grows, job_for, marks, reaches, rows
from tests.hardware.test_drivers import impatient, parsed  # noqa: F401
from tests.support import wait_for

pytestmark = pytest.mark.filterwarnings("ignore:set(Daemon|Name):DeprecationWarning")


@pytest.mark.parametrize(("bit", "sensor"), [(1, "temperature"), (2, "humidity"), (9, "pressure")])
def test_a_failed_sensor_gives_no_reading(bit, sensor):
    with Thermohygrometer() as room:
        room.status = 0xFFFFFFFF ^ 0b1000000110  # Alarms, a low battery, a full memory.
        assert read_once(room.device(pressure="kPa"))
        room.status = 1 << bit
        with pytest.raises(UserError, match=f"{sensor} sensor has failed"):
            read_once(room.device(pressure="kPa"))


def test_the_status_word_is_a_setting_and_an_unused_sensor_may_fail():
    with Thermohygrometer() as room:
        room.status = 1 << 9
        assert read_once(room.device())
        room.status = 1 << 2
        assert read_once(room.device(status="0x18"))
        assert "unnoticed" in say(*try_device(Transcript(room.device(status="none"))))
        with pytest.raises(UserError, match="status"):
            read_once(room.device(status="40"))


def test_a_failed_sensor_leaves_no_row_in_the_rooms_log(folder, tmp_path):
    with Thermohygrometer() as room:
        room.status = 1 << 2
        launch(folder, Job({"room": room.device()}, "room", duration=600), unattended=True)
        wait_for(lambda: "humidity sensor" in say(status(folder).problem))
    assert read_room(folder) == []


@pytest.mark.parametrize(("unit", "shown"), [("mmHg", "760.0 mmHg"), ("hPa", "1013.3 hPa"), ("kPa", "101.33 kPa")])
def test_pressure_is_sent_in_mmhg_whatever_the_display_shows(unit, shown):
    with Thermohygrometer() as room:
        room.values = (20, 50, 760)
        assert read_once(room.device(pressure=unit))["pressure"] == shown


@pytest.mark.parametrize("recovery", [0.005, 0.1])
def test_a_thermohygrometer_that_is_deaf_after_a_reply(recovery):
    with Thermohygrometer() as room:
        room.recovery = recovery
        assert read_once(room.device()) == {"temperature": "21.4 °C", "humidity": "45.0 %"}


def test_a_board_is_started_after_its_boot_and_again_after_a_restart(folder):
    with Board(lambda t: 513, 20) as board:
        board.start, board.boot = "GO", 1.2
        device = board.device(unit="V", start="GO", time_unit="ms")
        launch(folder, Job({"signal": device}, duration=600))
        grows(path := folder / "run-001.csv")
        assert board.received == ["GO"]
        board.reset()
        reaches(folder, "reconnecting")
        reaches(folder, "recording")
        grows(path)
    time, values = rows(path)
    assert set(values) == {513}  # The lines left in its bridge read 1.
    [(start, end)] = marks(path, "gap")
    assert (end - start, time[1]) == (np.diff(time).max(), 0.05)
    assert board.received == ["GO", "GO"]


@pytest.mark.parametrize("reply", ["OK", ""])
def test_a_home_made_source_is_not_commanded_while_it_boots(reply, monkeypatch):
    settings = {"model": "template", "set": "V {volts}", "on": "OUT 1", "off": "OUT 0", "reply": reply}
    with BoardDac() as dac, driver_for(dac.device(**settings)) as driver:
        driver.switch_on()
        driver.set(0.5)
        wait_for(lambda: dac.volts == 0.5)
        assert bool(driver.notes) != bool(reply)
        if reply:
            monkeypatch.setattr("hardware.drivers.scpi_source._PATIENCE_S", 1)  # It waits this out for an OK.
            dac.most = 0.6
            dac.answer = lambda command: "ERR\r\n" if command == "V 0.70000000" else "OK\r\n"
            with pytest.raises(UserError, match=r"refused a command \(ERR\)"):
                driver.set(0.7)


CLOCKED = "".join(f"{100 * n},513\n" for n in range(1, 6))


def test_a_comma_that_may_part_a_time_from_a_value_is_asked_about():
    with pytest.raises(UserError, match="time 500 and the value 513") as error:
        parsed(CLOCKED, 5, rate="10")
    assert error.value.where == "comma"


@pytest.mark.parametrize(
    ("text", "settings", "last"),
    [
        (CLOCKED, {"time_unit": "ms"}, (0.5, 513)),
        (CLOCKED, {"rate": "10", "comma": "decimal"}, (None, 500.513)),
        (CLOCKED, {"rate": "10", "channel": "2"}, (None, 513)),
        (CLOCKED, {"rate": "10", "comma": "separator", "layout": "time-channels"}, (500, 513)),
        ("11,98\n12,01\n12,03\n11,99\n12,5\n", {"rate": "10"}, (None, 12.5)),
        ("1,513.5\n2,513.5\n3,514\n4,-5\n5,514\n", {}, (5, 514)),
        ("1,2,3\n2,2,3\n3,2,3\n4,2,3\n5,2,3\n", {"channel": "2"}, (5, 3)),
    ],
)
def test_what_a_comma_means(text, settings, last):
    assert parsed(text, 5, **settings)[-1] == last


@pytest.mark.parametrize(
    ("line", "settings", "words"),
    [
        ("512,513", {}, "decimal comma"),
        ("{n}00,513", {"comma": "separator"}, "only rises"),
        ("{n};5", {}, "only rises"),
    ],
)
def test_a_doubtful_line_is_pointed_out(line, settings, words):
    with Converter(rate=100) as converter:
        numbers = count(1)
        converter.next_line = lambda: line.format(n=next(numbers)) + Converter.next_line(converter)[-2:]
        assert words in say(*try_device(Transcript(converter.device(unit="V", rate="100", **settings))))


def test_a_port_server_that_goes_quiet_is_called_again(folder):
    def talk(client, number):
        assert client.recv(100) == b"GO\r\n"
        for _ in range(40 if number == 1 else 10**6):
            client.sendall(b"%d\n" % number)
            time.sleep(0.02)

    with PortServer(talk) as server:
        device = Device("lines", server.port, {"unit": "V", "rate": "50", "start": "GO"})
        launch(folder, Job({"signal": device}, duration=600))
        wait_for(lambda: 2 in rows(folder / "run-001.csv")[1])
        stop(folder)
        assert (ended(folder).runs[0].gaps, len(server.clients)) == (1, 2)


@pytest.mark.parametrize("stamp", ["{s:.1f}", "{ms:.0f}"])
def test_time_stamps_that_repeat_are_no_gap(folder, stamp):
    with counter(50) as converter:
        line = converter.next_line
        tenths = lambda: converter.count // 5  # noqa: E731
        converter.next_line = lambda: stamp.format(s=tenths() / 10, ms=tenths() * 100) + ";" + line()
        device = converter.device(unit="V", time_unit="s" if "s:.1" in stamp else "ms")
        launch(folder, Job({"signal": device}, duration=1))
        [run] = ended(folder).runs
    time, values = rows(run.path)
    assert (run.outcome, run.gaps, set(np.diff(values))) == ("complete", 0, {1})
    assert np.diff(time)[5:] == pytest.approx(0.02)


def test_repeated_stamps_hide_no_loss_and_move_no_marker():
    events = parsed("1.0;1\n1.0;2\nINJECT\n1.0;3\n1.0;4\n9.0;5\n", 6)
    assert [event.time for event in events if isinstance(event, Sample)] == pytest.approx([1, 1.025, 1.05, 1.075, 9])
    assert isinstance(events[2], Text)


def test_the_measured_rate_is_noted(folder):
    with counter(56) as converter:
        launch(folder, job_for(converter, {"rate": "50"}, duration=4))
        [run] = ended(folder).runs
    rate, off = map(float, re.search(r"# measured rate: (\S+) Hz; .* is (\S+) ±", run.path.read_text()).groups())
    assert (rate, off) == (pytest.approx(56, abs=2.5), pytest.approx(12, abs=5))


def test_a_keithleys_flow_control_bytes_are_dropped():
    with Keithley2000(lambda: 0.2949037) as voltmeter:
        transcript = Transcript(voltmeter.device(model="Keithley-2000"))
        try_device(transcript)
    assert transcript.reading == {"signal": "294.904 mV"}
    assert "\x13+2.94903700E-01\x11\r" in "".join(data for _, way, data in transcript.events if way == "heard")


@pytest.mark.parametrize(("kind", "model", "code"), [(Source, "Keithley-2400", "-222"), (Dc205, "DC205", r"LEXE\? 1")])
def test_a_refused_level_is_noticed_and_an_old_error_is_not_ours(kind, model, code):
    with kind() as source:
        source.answer("NONSENSE")
        source.most = 0.5
        with driver_for(source.device(model=model)) as driver:
            driver.set(0.7)
            driver.wait()
            with pytest.raises(UserError, match=code):
                driver.confirm()


@pytest.mark.parametrize("updates", [10, 3])
def test_a_held_reading_is_taken_once(updates):
    ramp = count()
    with Gdm8255a(lambda: next(ramp) % 10**5 / 1e5) as voltmeter:
        voltmeter.updates = updates
        with driver_for(voltmeter.device(model="GDM-8255A", nplc="10")) as driver:
            samples = []
            wait_for(lambda: samples.extend(driver.poll()) or len(samples) > 4)
    assert voltmeter.received[:3] == ["SYST:REM", "CONF:VOLT:DC 1", "SENS:DET:RATE S"]
    assert min(np.diff([sample.value for sample in samples])) > 0


@pytest.mark.parametrize("updates", [5, 7, 10, 15, 30])
def test_held_readings_do_not_split_a_peak(updates):
    random, display = np.random.default_rng(updates), Display()
    renewed = (np.arange(61 * updates) - 0.4) / updates
    shown = 0.5 * np.exp(-np.log(16) * ((renewed - 30) / 5) ** 2) + random.normal(0, 2e-5, len(renewed))
    asked = np.cumsum(0.025 + abs(random.normal(0, 0.0007, 2300)))
    seen = zip(asked, shown[np.searchsorted(renewed, asked) - 1].round(5), strict=True)
    samples = [(taken, volts) for at, volts in seen if (taken := display.renewed(str(volts), at))]
    [peak] = find_peaks(Trace(*np.array(samples).T))
    assert peak.area == pytest.approx(0.5 * 5 * 1.064467, rel=0.003)


@pytest.mark.parametrize(("volts", "value"), [(1.99, 1.99), (2.5, math.inf), (-2.5, math.inf)])
def test_full_scale_on_a_display_is_an_overload(volts, value):
    with Gdm8255a(lambda: volts) as voltmeter, driver_for(voltmeter.device(model="GDM-8255A")) as driver:
        assert wait_for(driver.poll)[0].value == value


@pytest.mark.parametrize("framing", ["8N2", "7E2", "7O2"])
def test_a_34401a_is_tried_with_and_without_parity(framing, impatient):  # noqa: F811
    with Voltmeter(lambda: 0.5) as voltmeter, framed_server(voltmeter, 9600, framing) as server:
        if framing != "7O2":
            assert read_once(Device("scpi-dmm", server.port)) == {"signal": "500 mV"}
        else:
            with pytest.raises(UserError, match=r"parity \(7E2\)"):
                read_once(Device("scpi-dmm", server.port))


def test_a_dc205s_usb_port_has_one_baud_rate(impatient):  # noqa: F811
    with Dc205() as source:
        source.baud = source.pace = 115200
        with pytest.raises(UserError, match="USB port works only at 115200"):
            read_once(source.device(model="DC205"))
        assert read_once(source.device(model="DC205", baud="115200"))


@pytest.mark.parametrize("kind", [MettlerBalance, SartoriusBalance])
def test_a_balance_that_is_silent_until_it_settles(kind, monkeypatch):
    monkeypatch.setattr(Balance, "patience", 0.5)
    with kind() as balance:
        balance.stable = False
        with pytest.raises(UserError, match="not stable") as error:
            read_once(balance.device())
    assert "cable" not in say(error.value)


def test_a_bare_socket_has_no_modem_trigger(folder):
    with PortServer(lambda *_: None) as server, pytest.raises(UserError, match="rfc2217"):
        launch(folder, Job({"signal": Device("lines", server.port, {"unit": "V"})}, duration=1, trigger="modem"))
    assert not server.clients


def test_twin_adapters_are_offered_by_their_sockets(tmp_path, monkeypatch):
    for name in ("BY_ID", "BY_PATH"):
        monkeypatch.setattr(ports, name, tmp_path / name)
        (tmp_path / name).mkdir()
    with Converter(lambda t: 1, 50) as one, Converter(lambda t: 2, 50) as two, Converter(lambda t: 3, 50) as ftdi:
        adapters = {one: None, two: None, ftdi: "A50285BI"}
        found = [
            SimpleNamespace(device=each.port, description="", vid=1, pid=2, serial_number=serial, location=f"1-{n}")
            for n, (each, serial) in enumerate(adapters.items())
        ]
        monkeypatch.setattr(list_ports, "comports", lambda: found)
        for link, each in {
            "BY_ID/ch340": two,
            "BY_ID/ftdi": ftdi,
            "BY_PATH/1": one,
            "BY_PATH/2": two,
            "BY_PATH/3": ftdi,
        }.items():
            (tmp_path / link).symlink_to(each.port)
        offered = {os.path.relpath(port.path, tmp_path): port.path for port in ports.list_ports()}
        assert list(offered) == ["BY_ID/ftdi", "BY_PATH/1", "BY_PATH/2"]
        assert read_once(Device("lines", offered["BY_PATH/1"], {"unit": "V", "rate": "50"})) == {"signal": "1 V"}
        for name, warned in (("ch340", True), ("ftdi", False)):
            job = Job({"signal": Device("lines", str(tmp_path / "BY_ID" / name), {"unit": "V"})}, duration=1)
            assert any("Two adapters" in say(each) for each in warnings(tmp_path, job)) == warned


@pytest.mark.parametrize(
    ("answer", "configured", "warned"),
    [
        ("b true\nas 0\nas 0", "#KillUserProcesses=yes", True),
        ("b false\nas 0\nas 0", "KillUserProcesses=yes", False),
        ('b true\nas 0\nas 2 "root" "anna"', "", False),
        ('b false\nas 1 "anna"\nas 0', "", True),
        ("Failed to connect to bus", "KillUserProcesses=yes", True),
    ],
)
def test_logind_itself_is_asked(tmp_path, monkeypatch, answer, configured, warned):
    files = {
        "run/dbus/system_bus_socket": "",
        "etc/systemd/logind.conf": configured,
        "busctl": f"#!/bin/sh\necho '{answer}'",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    (tmp_path / "busctl").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("LOGNAME", "anna")
    assert bool(logout_kills(tmp_path)) == warned


def test_an_unattended_job_waits_for_an_adapter_that_is_late(folder, tmp_path):
    with counter(link=tmp_path / "by-id") as converter:
        converter.unplug()
        launch(folder, job_for(converter, duration=0.2, not_before=str(Stamp.now())), unattended=True)
        reaches(folder, "reconnecting")
        converter.plug()
        assert ended(folder).state == "finished"
