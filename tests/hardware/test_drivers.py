"""Each driver against the bytes that its device's manual gives, and against an emulator that misbehaves."""

import errno
import math
import os
from contextlib import closing
from itertools import islice

import pytest

from chromtui.messages import UserError, say
from hardware.device import ROLES, Device
from hardware.drivers import DRIVERS, check, driver_for
from hardware.drivers.balance import Balance
from hardware.drivers.base import Sample, Text
from hardware.link import Link
from hardware.ports import why_closed
from hardware.probe import read_once, readings
from hardware.simulator import devices as emulators
from hardware.simulator import scpi
from hardware.simulator.terminal import Emulator
from tests.hardware.emulators import Dc205, Gdm8255a, Keithley2000
from tests.support import wait_for


class Script(Emulator):
    def __init__(self, driver, replies):
        super().__init__()
        self.driver, self.replies = driver, replies

    def answer(self, command):
        return self.replies.get(command, "")


def answer(driver, replies, **settings):
    with Script(driver, replies) as script:
        return read_once(script.device(**settings))


@pytest.fixture
def impatient(monkeypatch):
    """For tests in which no good answer ever comes."""
    ask = Link.ask
    monkeypatch.setattr(Link, "ask", lambda self, query, patience: ask(self, query, 0.15))


def parsed(text, count, **settings):
    with Script("lines", {}) as script, driver_for(script.device(**{"unit": "V"} | settings)) as driver:
        script.send("cut line\n" + text)
        events = []
        wait_for(lambda: events.extend(driver.poll()) or len(events) > count)
        return events[1:]


@pytest.mark.parametrize(
    ("line", "settings", "sample"),
    [
        ("0.5;1.25;0.03\n", {}, (0.5, 1.25)),
        ("0.5;1.25;0.03\r\n", {"channel": "2", "time_unit": "min"}, (30, 0.03)),
        ("0,5\t1,25\n\r", {}, (0.5, 1.25)),
        ("0.5,1.25\r", {}, (0.5, 1.25)),
        ("0.5 1.25 0.6 -3e-2\n", {"layout": "pairs", "channel": "2"}, (0.6, -0.03)),
        ("0.5 1.25\n", {"rate": "10", "channel": "2"}, (None, 1.25)),
        ("2\n", {"rate": "10", "unit": "100 пА"}, (None, pytest.approx(2e-10, abs=0))),
        ("-1023\n", {"rate": "10", "limit": "1023"}, (None, math.inf)),
        ("9.9E37\n", {"rate": "10"}, (None, math.inf)),
    ],
)
def test_layouts_of_lines(line, settings, sample):
    earlier = line.replace("5", "4", 1).replace("0.6", "0.5")
    assert parsed(earlier + line, 2, **settings)[1] == sample


def test_only_whole_lines_of_the_usual_width_are_samples():
    events = parsed("1;1\n2;2\n3\n4;4;4\n5;nan\n6;1_0\n# note\n7;7\n8;8", 8)
    assert [event.value for event in events if isinstance(event, Sample)] == [1, 2, 7]
    assert [event.junk for event in events if isinstance(event, Text)] == [True] * 4 + [False]


@pytest.mark.parametrize(
    ("text", "settings", "where"), [("1\n2\n", {}, "rate"), ("1;1\n2;2\n", {"channel": "2"}, "channel")]
)
def test_a_layout_that_does_not_fit_the_stream_is_refused(text, settings, where):
    with pytest.raises(UserError) as error:
        parsed(text, 2, **settings)
    assert error.value.where == where


def test_34401a_exchange():
    with Script("scpi-dmm", {"SYST:ERR?": '+0,"No error"\r\n', "READ?": "+1.23456789E+00\r\n"}) as script:
        with driver_for(script.device(unit="2 AU")) as driver:
            assert (driver.baud, driver.framing, driver.unit) == (9600, "8N2", "AU")
            assert driver.poll()[0].value == 2 * 1.23456789
        wait_for(lambda: "SYST:LOC" in script.received)
    assert "|".join(script.received) == (
        "\x03SYST:REM|*CLS|CONF:VOLT:DC 1|VOLT:DC:NPLC 1|ZERO:AUTO OFF|INP:IMP:AUTO ON|TRIG:SOUR IMM"
        "|SYST:ERR?|READ?|SYST:LOC"
    )


def test_a_voltmeter_that_refuses_its_setup_says_so():
    with pytest.raises(UserError, match="Undefined header"):
        answer("scpi-dmm", {"SYST:ERR?": '-113,"Undefined header"\r\n'})


@pytest.mark.parametrize(
    ("kind", "model"), [(scpi.Voltmeter, "34401A"), (Keithley2000, "Keithley-2000"), (Gdm8255a, "GDM-8255A")]
)
def test_voltmeter_models(kind, model):
    with kind(lambda: 0.0123) as voltmeter:
        assert read_once(voltmeter.device(model=model)) == {"signal": "12.3 mV"}
        assert not voltmeter.errors


@pytest.mark.parametrize(
    ("kind", "settings", "commands"),
    [
        (
            scpi.Source,
            {},
            ":OUTP OFF|*CLS|:SOUR:FUNC VOLT|:SOUR:VOLT:RANG 2|:SENS:CURR:PROT 0.001|:SOUR:VOLT 0.00000000|:SYST:ERR?"
            "|:OUTP ON|:SYST:ERR?|:SOUR:VOLT 0.00175781|:SOUR:VOLT 0.00000000|:OUTP OFF",
        ),
        (
            Dc205,
            {"model": "DC205"},
            "SOUT OFF|LCME?|LEXE?|RNGE RANGE1|VOLT 0.00000000|LCME?|LEXE?|SOUT ON|LCME?|LEXE?"
            "|VOLT 0.00175781|VOLT 0.00000000|SOUT OFF",
        ),
        (scpi.Source, {"model": "template", "set": "U={volts};"}, "U=0.00000000;|U=0.00175781;|U=0.00000000;"),
    ],
)
def test_source_exchange_ends_with_the_output_off_even_on_a_fault(kind, settings, commands, monkeypatch):
    monkeypatch.setattr("hardware.drivers.scpi_source._BOOT_S", 0)  # These emulators need no time to boot.
    with kind() as source:
        with pytest.raises(ZeroDivisionError), driver_for(source.device(**settings)) as driver:
            driver.switch_on()
            driver.set(0.9 / 512)
            raise ZeroDivisionError
        source.serve()
        assert "|".join(source.received) == commands


@pytest.mark.parametrize(
    ("driver", "reply", "mass"),
    [
        ("mt-sics", "S S     100.00 g\r\n", "100.00 g"),
        ("mt-sics", 'I4 A "1"\r\nS D      99.10 g\r\nS S    -21.50 mg\r\n', "-21.50 mg"),
        ("sbi", "+   0.0210 g  \r\n", "0.0210 g"),
        ("sbi", "N     -   123.56 mg \r\n", "-123.56 mg"),
        ("sbi", "+  123.5[6]g  \r\n", "123.56 g"),
        ("sbi", "  3.56 g  \r\nT     +    10.00 g  \r\n+   123.56 g  \r\n", "123.56 g"),
    ],
)
def test_masses_keep_their_digits_and_unit(driver, reply, mass):
    assert answer(driver, {"S": reply, "\x1bP": reply}) == {"mass": mass}


@pytest.mark.parametrize(
    ("driver", "reply", "words"),
    [
        ("mt-sics", "S +\r\n", "range"),
        ("mt-sics", "S -\r\n", "range"),
        ("mt-sics", "S S Error 10t\r\n", "Error 10t"),
        ("mt-sics", "ET\r\n", "ET"),
        ("sbi", "Stat        Low     \r\n", "range"),
        ("sbi", "Stat     ERR 101    \r\n", "ERR 101"),
    ],
)
def test_a_balances_fault_is_no_mass(driver, reply, words):
    with pytest.raises(UserError, match=words):
        answer(driver, {"S": reply, "\x1bP": reply})


@pytest.mark.parametrize(
    ("driver", "moving", "stable"),
    [("mt-sics", "S I\r\n", "S S     0.0215 g\r\n"), ("sbi", "+   0.0190    \r\n", "+   0.0215 g  \r\n")],
)
def test_a_moving_balance_is_asked_until_it_settles(driver, moving, stable, monkeypatch):
    with Script(driver, {}) as balance:
        balance.answer = lambda command: stable if len(balance.received) == 3 else moving
        assert read_once(balance.device()) == {"mass": "0.0215 g"}
        monkeypatch.setattr(Balance, "patience", 1)
        with pytest.raises(UserError, match="not stable"):
            read_once(balance.device())


IVTM = {
    "$0001RR000004AD": "!0001RRCED3D1415F\r",
    "$0001RR000404B1": "!0001RR309AEB414F\r",
    "$0001RR001C04C1": "!0001RR0000000006\r",
}


def test_ivtm_exchange():
    assert answer("ivtm", IVTM) == {"temperature": "26.2 °C", "humidity": "29.5 %"}


def test_ivtm_refusal():
    with pytest.raises(UserError, match="refused"):
        answer("ivtm", {"$0001RR000004AD": "?0001RRA4\r"})


def test_ivtm_checksum_is_checked(impatient):
    with pytest.raises(UserError, match="baud rate"):
        answer("ivtm", IVTM | {"$0001RR000004AD": "!0001RRCED3D1425F\r"})


def test_ivtm_pressure_and_its_absence():
    with emulators.Thermohygrometer() as room:
        assert read_once(room.device(pressure="mmHg"))["pressure"] == "750.0 mmHg"
        room.values = room.values[:2]
        with pytest.raises(UserError, match="impossible"):
            read_once(room.device(pressure="mmHg"))


POLLED = [scpi.Voltmeter, emulators.MettlerBalance, emulators.SartoriusBalance, emulators.Thermohygrometer]


@pytest.mark.parametrize("fault", ["silence", "junk", "half"])
@pytest.mark.parametrize("kind", [*POLLED, scpi.Source])
def test_a_misbehaving_device_gives_advice_and_no_reading(kind, fault, impatient):
    with kind() as emulator, pytest.raises(UserError, match="baud rate"):
        emulator.fault = fault
        read_once(emulator.device())


@pytest.mark.parametrize("kind", [*POLLED, emulators.Converter])
def test_an_overload_is_no_reading(kind):
    with kind() as emulator, pytest.raises(UserError, match=r"range|impossible"):
        emulator.fault = "overload"
        read_once(emulator.device(**({"unit": "V", "rate": "10"} if kind is emulators.Converter else {})))


@pytest.mark.parametrize("kind", [*POLLED, scpi.Source])
def test_unplugging_ends_live_readings_with_advice(kind, tmp_path):
    with kind(link=tmp_path / "port") as emulator, closing(readings(emulator.device())) as live:
        assert next(live)
        emulator.unplug()
        with pytest.raises(UserError, match="cable"):
            next(live)


def test_a_held_port_names_its_holder_and_is_freed_by_closing():
    with emulators.Converter(lambda t: 12.3, 50) as converter:
        device = converter.device(unit="pA", rate="50")
        with closing(readings(device)) as live:
            assert list(islice(live, 2)) == [{"signal": "12.3 pA"}] * 2
            with pytest.raises(UserError, match=rf"held by \S+ \(pid {os.getpid()}\)"):
                read_once(device)
        assert read_once(device)


def test_a_thermohygrometer_serves_two_readers():
    with emulators.Thermohygrometer() as room, closing(readings(room.device())) as live:
        assert next(live) == read_once(room.device()) == next(live)


def test_no_permission_means_dialout():
    assert "dialout" in say(why_closed("/dev/ttyUSB0", OSError(errno.EACCES, "")))


@pytest.mark.parametrize(
    ("driver", "settings", "where"),
    [
        ("lines", {}, "unit"),
        *(("lines", {"unit": unit}, "unit") for unit in ("0 mV", "5", "a,b", "1e99 V")),
        *(("lines", {"unit": "V", "rate": rate}, "rate") for rate in ("0", "nan", "fast")),
        ("lines", {"unit": "V", "layout": "channels"}, "rate"),
        ("lines", {"unit": "V", "channel": "1.5"}, "channel"),
        ("sbi", {"baud": "-1"}, "baud"),
        ("sbi", {"framing": "9X9"}, "framing"),
        ("sbi", {"colour": "red"}, "colour"),
        ("scpi-source", {"model": "template", "set": "V"}, "set"),
        ("other", {}, "driver"),
    ],
)
def test_a_bad_setting_is_named(driver, settings, where):
    with pytest.raises(UserError) as error:
        check(Device(driver, "port", settings))
    assert error.value.where == where
    assert error.value.text("ru") != error.value.text("en")


@pytest.mark.parametrize("driver", DRIVERS.values())
def test_options_fit_a_form(driver):
    assert set(driver.roles) <= set(ROLES)
    for option in driver.options:
        assert not option.choices or option.default in option.choices
        assert all(len(say(option.label, lang)) <= 30 and say(option.help, lang) for lang in ("en", "ru"))
