"""The real program on real pseudo-terminals, and what happens to terminals."""

import getpass
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from chromtui import formats
from hardware import recorder
from procedures.session import demo
from procedures.session.catalog import find_folder, list_sessions
from procedures.session.session import Session
from tests.qualify.demos import work
from tests.records import EX1800, F80, record, run
from tests.screens import visits
from tests.screens.sessions import RARE, rare
from tests.support import CHROMTUI, chromtui, wait_for
from tests.terminal import KEY_NAMES, Terminal

HEADER = ("procedure", "detector", "kind", "verifier", "instrument", "standards")
SSHD = "/usr/sbin/sshd"


def the_session():
    return Session(find_folder(list_sessions()[0][0].id))


def a_demo_at_its_baseline(speed):
    session = demo.start_demo(F80, None, speed, None)
    while (step := session.assessment.current.step).kind != "baseline":
        work(session, step)


def start_the_baseline(terminal):
    terminal.expect("[Record]")
    terminal.send("Enter")
    terminal.expect(lambda: the_session().facts.of("baseline").begun)
    return the_session()


def assert_no_sample_is_lost(session):
    folder = session.folder / "recordings" / "01-baseline"
    wait_for(lambda: not recorder.status(folder).alive)
    trace = formats.read(recorder.status(folder).runs[0].path).channel().trace
    assert not trace.interrupted and trace.duration >= 1799 and np.diff(trace.time).max() < 0.21
    with Terminal("resume"):
        wait_for(lambda: the_session().assessment.get("baseline").status == "passed")


def test_the_demo_by_enter_alone_and_in_seven_bits():
    with Terminal("demo", "--speed", 10000, "--ascii") as terminal:
        terminal.expect("next page", pressing="Enter")
        terminal.send("Enter")
        terminal.read(1)
        assert terminal.received.isascii() and b"MP-820-2025" in terminal.received
        terminal.send("Quit")
        terminal.read(0.5)
        assert terminal.process.wait(60) == 0
    (listed,) = json.loads(chromtui("list", "--json").stdout)
    assert (listed["verdict"], listed["demo"]) == ("fit", True)
    assert chromtui("check", listed["id"]).returncode == 0


@pytest.mark.parametrize("event", ["hang-up", "end of input without a signal", rare("process group killed")])
def test_the_terminal_goes_during_an_acquisition(event):
    a_demo_at_its_baseline(400)
    with Terminal("resume", controlling=event != "end of input without a signal") as terminal:
        session = start_the_baseline(terminal)
        terminal.kill() if event == "process group killed" else terminal.hang_up()
        wait_for(lambda: terminal.process.poll() is not None)
    assert_no_sample_is_lost(session)


def test_a_second_login_works_while_the_first_is_frozen():
    a_demo_at_its_baseline(2000)
    with Terminal("resume") as first:
        start_the_baseline(first)
        # Nobody reads the first terminal any more, as on a dead link.
        with Terminal("resume") as second:
            second.expect(lambda: the_session().facts.of("injections").closing, pressing="Enter")
        first.expect("8 h of running")
    entries = the_session().entries
    assert [entry.step for entry in entries if entry.kind == "values"].count("baseline") == 1
    files = [name for entry in entries if entry.kind == "injection" for name in entry.files]
    assert len(files) == len(set(files)) == 5


def test_a_killed_recorder_is_marked_interrupted_and_offered_again():
    a_demo_at_its_baseline(20)
    with Terminal("resume") as terminal:
        session = start_the_baseline(terminal)
        terminal.expect(" now ")
        folder = str(session.folder / session.facts.of("baseline").recording).encode()
        # The recorder that this test's own screen has just started.
        for process in Path("/proc").glob("[0-9]*"):
            command = (process / "cmdline").read_bytes() if process.exists() else b""
            if b"hardware.recorder.process" in command and folder in command:
                os.kill(int(process.name), signal.SIGKILL)
        assert "cut off" in terminal.expect("[Record]")
    assert the_session().verdict == "incomplete"


def at_the_room(folder):
    return run(
        {
            key: record(F80)[key]
            for key in ("procedure", "detector", "kind", "verifier", "instrument", "standards", "inspection")
        },
        folder,
    )


def test_a_half_filled_form_comes_back_after_a_hang_up(tmp_path):
    at_the_room(tmp_path)
    with Terminal("resume", "--lang", "ru") as terminal:
        terminal.expect("Температура воздуха")
        terminal.send("21,5", "Enter", "47")
        terminal.expect(" 47")
        terminal.hang_up()
        wait_for(lambda: terminal.process.poll() is not None)
    with Terminal("resume") as terminal:
        assert "Температура воздуха     21,5" in terminal.expect(" 47")
        terminal.send("48")
        assert " 21,5" in terminal.expect(" 48")


def test_bytes_in_another_encoding_and_resizing_do_no_harm(tmp_path, home):
    at_the_room(tmp_path)
    with Terminal("resume") as terminal:
        terminal.expect("Air temperature")
        terminal.send("привет".encode("koi8-r"), "привет".encode("cp1251"), "Enter")
        terminal.expect("is not a number")
        terminal.resize(60, 10)
        terminal.expect("too small")
        terminal.resize(120, 40)
        terminal.expect("Air temperature")
        terminal.send("F4")
        terminal.expect("Температура воздуха")
    wait_for((home / "settings.json").exists)
    assert "Условия поверки" in chromtui("list").stdout


@pytest.mark.parametrize("environment", [{"LC_ALL": "C"}, rare({"LC_ALL": "", "LANG": "C"}), rare({"TERM": "linux"})])
def test_english_is_all_seven_bit_where_it_has_to_be(environment, tmp_path):
    with Terminal("resume", run(record(F80), tmp_path).id, env={"LC_CTYPE": "", **environment}) as terminal:
        terminal.expect("FIT FOR USE")
        assert terminal.received.isascii() and b"MP-820-2025" in terminal.received


@pytest.mark.parametrize(
    ("term", "f1", "f4"),
    [("putty", b"\x1b[11~", b"\x1b[14~"), ("linux", b"\x1b[[A", b"\x1b[[D"), rare("screen", "F1", "F4")],
)
def test_the_function_keys_of_other_terminals(term, f1, f4):
    with Terminal(env={"TERM": term}) as terminal:
        terminal.expect("New verification")
        terminal.send(f1)
        terminal.expect("Help: Sessions")
        terminal.send(f4)
        terminal.expect("Справка: Сеансы")


def test_an_eight_bit_terminal(tmp_path):
    at_the_room(tmp_path)
    with Terminal("resume", "--lang", "ru", env={"PYTHONIOENCODING": "koi8-r"}) as terminal:
        terminal.expect(lambda: "Температура".encode("koi8-r") in terminal.received)
        assert b"\\u" not in terminal.received


def test_no_color_sends_no_colour_and_still_says_pass(tmp_path):
    run(record(F80), tmp_path)
    with Terminal("resume", env={"NO_COLOR": "1"}) as terminal:
        terminal.expect("pass")
        codes = {code for found in re.findall(rb"\x1b\[([\d;]*)m", terminal.received) for code in found.split(b";")}
        assert b"7" in codes and not codes & {b"%d" % n for n in (*range(30, 39), *range(40, 49), *range(90, 98))}


def test_the_mouse_is_turned_off_and_stays_off():
    with Terminal() as terminal:
        terminal.expect("New verification")
        assert (
            terminal.received.rfind(b"?1000h") > terminal.received.rfind(b"?1003l") > terminal.received.rfind(b"?1003h")
        )
        row = terminal.text.splitlines()[-1]
        terminal.send(*(f"\x1b[<0;{row.index('F2') + 1};24{end}" for end in "Mm"))
        terminal.expect("Turn the mouse off")
        terminal.send("4")
        terminal.expect(lambda: terminal.received.rfind(b"?1000l") > terminal.received.rfind(b"?1000h"))
        terminal.expect(lambda: "Turn the mouse" not in terminal.text)
    with Terminal() as terminal:
        terminal.expect("New verification")
        assert terminal.received.rfind(b"?1000l") > terminal.received.rfind(b"?1000h")


@RARE
def test_a_burst_written_to_the_terminal_at_once_lands_right(tmp_path):
    session = run({key: record(EX1800, "uv")[key] for key in HEADER}, tmp_path)
    screens = visits.first("", "")[2:12]
    keys = [KEY_NAMES.get(key, key) for _, each in screens for key in each]
    with Terminal("resume") as terminal:
        terminal.expect("External inspection")
        terminal.send(*keys)
        terminal.expect("FIT FOR USE", patience=200)
    session.refresh()
    areas = [row.figures["area"] * 1000 for row in session.assessment.get("injections").rows]
    assert areas == pytest.approx([float(each.replace(",", ".")) for each in visits.AREAS.split()])
    assert session.facts.of("software").values["version"] == "8.1.0.76" and session.verdict == "fit"


def test_without_a_terminal_it_says_so():
    done = chromtui("demo", stdin=subprocess.DEVNULL)
    assert done.returncode == 2 and "needs a terminal" in done.stderr and not list_sessions()[0]


@RARE
def test_a_demo_resumes_as_a_demo_at_its_speed():
    session = demo.start_demo(EX1800, None, 3000, None)
    with Terminal("resume", session.id[-6:]) as terminal:
        terminal.expect(lambda: b"3000 times faster" in terminal.received, pressing="Enter")
        assert "DEMO" in terminal.text


@pytest.fixture
def ssh(tmp_path):
    """The command line of a client for an sshd of this test's own, on loopback, with throwaway keys."""
    if not (Path(SSHD).exists() and shutil.which("ssh")):
        pytest.skip("no sshd here")
    for name in ("host", "user"):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", tmp_path / name], check=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    if os.geteuid() == 0:
        Path("/run/sshd").mkdir(exist_ok=True)
    settings = {
        "ListenAddress": f"127.0.0.1:{port}",
        "HostKey": tmp_path / "host",
        "AuthorizedKeysFile": tmp_path / "user.pub",
        "PidFile": "none",
        "StrictModes": "no",
        "PasswordAuthentication": "no",
        "UsePAM": "no",
    }
    (tmp_path / "known").write_text(f"[127.0.0.1]:{port} {(tmp_path / 'host.pub').read_text()}")
    with subprocess.Popen(
        [SSHD, "-D", "-e", "-f", "/dev/null", *(f"-o{key}={value}" for key, value in settings.items())],
        stderr=subprocess.PIPE,
    ) as server:
        assert b"listening" in server.stderr.readline()
        yield [
            "ssh",
            "-tt",
            "-F",
            "/dev/null",
            "-i",
            tmp_path / "user",
            f"-oUserKnownHostsFile={tmp_path / 'known'}",
            "-oBatchMode=yes",
            "-p",
            str(port),
            f"{getpass.getuser()}@127.0.0.1",
        ]
        server.terminate()


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize("event", [rare("closed"), rare("killed"), "frozen, then killed"])
def test_over_a_real_sshd(event, ssh, home, tmp_path):
    a_demo_at_its_baseline(400)
    remote = f"echo $$ > {tmp_path}/pid; exec env LC_ALL=C.UTF-8 CHROMTUI_HOME={home} {CHROMTUI} resume"
    with Terminal(remote, command=ssh) as terminal:
        session = start_the_baseline(terminal)
        if event == "closed":
            terminal.send("Enter", "~.")
        elif event == "frozen, then killed":
            terminal.process.send_signal(signal.SIGSTOP)
            time.sleep(2)
        if event != "closed":
            terminal.kill()
        wait_for(lambda: not is_running((tmp_path / "pid").read_text().strip()))
    assert_no_sample_is_lost(session)
