"""`chromtui record` and `chromtui devices`, run as a user runs them."""

import json
import os
import signal
import subprocess

import numpy as np
import pytest

from chromtui.messages import UserError
from hardware import ports
from hardware.bench import inherit_device, instruments, load_bench, save_device
from hardware.device import Device
from hardware.simulator.devices import Converter, MettlerBalance
from tests.hardware.rig import counter, grows, last_line, rows, save_bench
from tests.support import CHROMTUI, chromtui, chromtui_here, wait_for


def arguments(port, out, duration, *more):
    return ["record", port, "--driver", "lines", "--unit", "mV", "--duration", duration, "--out", out, *more]


def test_record_writes_one_file_that_analyze_reads(tmp_path, home):
    (folder := tmp_path / "out").mkdir()
    with Converter(lambda t: 2.5, 50, timed=True) as converter:
        done = chromtui(*arguments(converter.port, "run.csv", "1s"), cwd=folder)
        assert done.returncode == 0, done.stderr
        kept = (folder / "run.csv").read_bytes()
        again = chromtui(*arguments(converter.port, "run.csv", "1s"), cwd=folder)
    assert (again.returncode, "exists" in again.stderr, (folder / "run.csv").read_bytes()) == (2, True, kept)
    assert [path.name for path in folder.iterdir()] == ["run.csv"]
    assert not list((home / "recordings").iterdir())
    read = json.loads(chromtui_here("analyze", folder / "run.csv", "--json").stdout)
    assert (read["unit"], read["points"], read["duration_s"], read["max"]) == ("V", 51, 1, 0.0025)


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGHUP, signal.SIGINT])
def test_record_outlives_its_terminal_and_stops_on_ctrl_c(tmp_path, how):
    out, terminal = tmp_path / "run.csv", os.openpty()
    with counter() as converter:
        line = arguments(converter.port, out, "10min" if how == signal.SIGINT else "2s", "--rate", "50")
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal[1])
        process = subprocess.Popen([CHROMTUI, *line], start_new_session=True, **streams)
        shown = bytearray()
        wait_for(lambda: shown.extend(os.read(terminal[0], 1000)) or b"s of " in shown)
        grows(out, 1) if how == signal.SIGINT else None
        os.killpg(process.pid, how)
        assert process.wait() == (130 if how == signal.SIGINT else -how)
        for descriptor in terminal:
            os.close(descriptor)
        wait_for(lambda: "# end" in out.read_text())
    values = rows(out)[1]
    assert np.diff(values) == pytest.approx(0.001)
    if how == signal.SIGINT:
        assert last_line(out) == "# end: stopped"
    else:
        assert (last_line(out), len(values)) == ("# end: complete", 101)


@pytest.mark.parametrize(
    ("port", "duration", "more", "words"),
    [
        ("missing", "1s", [], "no such port"),
        (None, "1", [], "--duration"),
        (None, "0s", [], "duration"),
        (None, "1s", ["--rate", "0"], "--rate"),
        (None, "1s", ["--set", "rate"], "KEY=VALUE"),
        (None, "1s", ["--lang", "ru"], "число отсчётов в секунду"),
    ],
)
def test_bad_input_is_named_and_leaves_no_file(tmp_path, port, duration, more, words):
    with counter() as converter:
        done = chromtui(*arguments(port or converter.port, "run.csv", duration, *more), cwd=tmp_path)
    assert (done.returncode, words in done.stderr, (tmp_path / "run.csv").exists()) == (2, True, False), done.stderr


def test_a_device_is_tested_saved_watched_and_forgotten():
    with MettlerBalance() as balance:
        assert chromtui_here("devices", "test", balance.port, "--driver", "mt-sics").stdout == "mass 0.0215 g\n"
        assert chromtui_here("devices", "save", "room", balance.port, "--driver", "mt-sics").returncode == 2
        assert (
            chromtui_here(
                "devices", "save", "balance", balance.port, "--driver", "mt-sics", "--baud", "4800"
            ).returncode
            == 0
        )
        assert load_bench() == {"balance": balance.device(baud="4800")}
        for words in (("test", "--json"), ("--json", "test")):
            assert json.loads(chromtui_here("devices", *words).stdout) == {"balance": {"mass": "0.0215 g"}}
        with subprocess.Popen([CHROMTUI, "devices", "watch", "balance"], stdout=subprocess.PIPE) as watch:
            assert [watch.stdout.readline() for _ in range(2)] == [b"mass 0.0215 g\n"] * 2
            watch.terminate()
    listed = json.loads(chromtui_here("devices", "--json").stdout)
    assert (len(listed["drivers"]), listed["bench"]["balance"]["port"]) == (6, balance.port)
    assert "baud=4800" in chromtui_here("devices").stdout
    chromtui_here("devices", "forget", "balance")
    assert load_bench() == {}


def test_each_instrument_keeps_its_own_bench_over_that_of_the_first_release(home):
    home.mkdir()
    old = {role: {"driver": "x", "port": role, "settings": {}} for role in ("signal", "room")}
    (home / "bench.json").write_text(json.dumps({"format": 1, "devices": old}))
    saved = chromtui_here("devices", "save", "signal", "/dev/own", "--driver", "scpi-dmm", "--instrument", "../Цвет 7")
    assert "--instrument '../Цвет 7'" in saved.stdout
    save_device("room", None, "8")
    save_device("balance", Device("sbi", "balance"))

    def ports_of(instrument):
        return [device.port for device in load_bench(instrument).values()]

    assert ports_of("../цвет7 ") == ["/dev/own", "balance", "room"]
    assert ports_of("8") == ["signal", "balance"]
    assert ports_of("9") == ports_of("") == ["signal", "balance", "room"]
    assert instruments() == ["../Цвет 7"]
    inherit_device("room", "8")
    assert ports_of("8") == ports_of("")


def test_an_instrument_may_be_named_before_the_subcommand():
    chromtui_here("devices", "--instrument", "7", "save", "balance", "port", "--driver", "sbi")
    assert (load_bench(), list(load_bench("7"))) == ({}, ["balance"])
    chromtui_here("devices", "--instrument", "7", "save", "room", "port", "--driver", "ivtm", "--instrument", "8")
    assert (load_bench(), list(load_bench("8"))) == ({}, ["room"])


def test_a_group_may_write_to_all_that_the_bench_and_the_recorder_make(home):
    home.mkdir()
    home.chmod(0o2775)
    with counter() as converter:
        chromtui("devices", "save", "balance", "port", "--driver", "sbi", "--instrument", "7", umask=0o022)
        line = [CHROMTUI, *arguments(converter.port, home / "run.csv", "10min", "--rate", "50")]
        with subprocess.Popen(line, umask=0o022) as process:
            grows(home / "run.csv")
            modes = {path.name: path.stat().st_mode & 0o060 for path in home.rglob("*")}
            process.send_signal(signal.SIGINT)
    assert {"benches", "control", "state", "job.json", "run.csv"} <= modes.keys()
    assert set(modes.values()) == {0o060}


@pytest.mark.parametrize(("text", "words"), [("{", "damaged"), ("[]", "damaged"), ('{"format": 2}', "newer")])
def test_an_unreadable_bench_is_named_and_left_untouched(home, text, words):
    home.mkdir()
    (home / "bench.json").write_text(text)
    with pytest.raises(UserError, match=f"bench.json.*{words}"):
        save_bench({})
    assert (home / "bench.json").read_text() == text


def test_ports_are_listed_by_their_stable_names(tmp_path, monkeypatch):
    from serial.tools import list_ports
    from serial.tools.list_ports_common import ListPortInfo

    (tmp_path / "usb-FTDI").symlink_to("/dev/ttyUSB0")
    monkeypatch.setattr(ports, "BY_ID", tmp_path)
    monkeypatch.setattr(list_ports, "comports", lambda: [ListPortInfo("/dev/ttyS0"), ListPortInfo("/dev/ttyUSB0")])
    assert [port.path for port in ports.list_ports()] == [str(tmp_path / "usb-FTDI"), "/dev/ttyS0"]
