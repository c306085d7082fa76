"""What the screens cost: keys and bytes of a typed verification, start-up, a live plot and a wait. Simulated data.

python -m benchmarks.screens [--seconds 20] [visits] [start] [live] [wait]
"""

import argparse
import math
import os
import random
import shutil
import statistics
import sys
import tempfile
import time
from dataclasses import asdict
from datetime import timedelta
from pathlib import Path

from benchmarks.recorder import cpu_seconds
from chromtui.store.clock import Stamp
from chromtui.store.files import write_json
from hardware.job import Job
from hardware.recorder.control import claim
from hardware.recorder.state import STATE, Run, StateWriter, blank_state
from procedures.definition.entries.unattended import RecordingStarted
from procedures.intake import series_work
from procedures.paperwork.protocol.closing import finish
from procedures.session import lab
from procedures.session.catalog import list_sessions
from tests.records import F80, STB, chromatogram, record, run
from tests.screens import visits
from tests.screens.driving import NAMED
from tests.terminal import KEY_NAMES, Terminal

BARE = """
from textual.app import App
from textual.widgets import Static
class Bare(App):
    def compose(self):
        yield Static("Sessions")
Bare().run()
"""
SIZE, RATE = (100, 30), 100


def fresh_home(root, name):
    os.environ["CHROMTUI_HOME"] = str(root / name)
    (root / name).mkdir()
    return root / name


def seconds_to(wanted, *arguments, **options):
    times = []
    for _ in range(5):
        began = time.monotonic()
        with Terminal(*arguments, **options) as terminal:
            while wanted.encode() not in terminal.received:
                assert time.monotonic() - began < 60, terminal.text
                terminal.read(0.002)
            times.append(time.monotonic() - began)
    return statistics.median(times)


def without(*tables):
    return {key: value for key, value in record(F80).items() if key not in tables}


def largest(folder):
    """СТБ 1287 at its most: 100 injections from files, standing at the second series."""
    made = record(STB)
    for table, seeds in (("injections", range(50)), ("stability", range(50, 100))):
        files = [chromatogram(folder / f"{seed}.csv", seed=seed).name for seed in seeds]
        made[table] = {k: v for k, v in made[table].items() if not isinstance(v, list)} | {
            "peak": "2 min",
            "files": files,
        }
    session = run(made, folder)
    series_work.reopen(session, session.procedure.step("stability"), "Simulated")


def start_up(root):
    bare = seconds_to("Sessions", "-c", BARE, command=[sys.executable])
    folder = fresh_home(root, "list")
    empty = seconds_to("New verification")
    session = run(record(F80), folder)
    finish(session, "en")
    for number in range(999):
        shutil.copytree(session.folder, session.folder.with_name(f"copy-{number}"))
    list_sessions()
    full = seconds_to("SIM-1")
    largest(fresh_home(root, "largest"))
    resumed = seconds_to("clause", "resume")
    print(f"bare Textual app        {bare:.2f} s")
    print(f"first frame             {empty:.2f} s, {empty / bare:.2f} of bare (limit 2)")
    print(f"largest session resumed {resumed:.2f} s, {resumed / bare:.2f} of bare (limit 2.5)")
    print(f"list of 1000 sessions   {full:.2f} s, {full / empty:.2f} of empty (limit 2)")


def sent_for(terminal, key):
    """The bytes that a key costs, with all that follows it until the program is at rest."""
    process, before = Path("/proc") / str(terminal.process.pid), len(terminal.received)
    terminal.send(KEY_NAMES.get(key, key))
    resting = 0
    while resting < 3:
        seen, used = len(terminal.received), cpu_seconds(process)
        terminal.read(0.04)
        resting = resting + 1 if len(terminal.received) == seen and cpu_seconds(process) - used < 0.005 else 0
    return len(terminal.received) - before


def visit(name, script, most):
    """Key by key, at the pace of a quick typist, who pauses only at the end of a value."""
    steps, characters = [], []
    with Terminal(size=SIZE) as terminal:
        for (shown, keys), (following, _) in zip(script, [*script[1:], ("Written", [])], strict=True):
            terminal.expect(shown)
            terminal.read(0.5)
            for key in keys[:-1]:
                if NAMED.fullmatch(key):
                    sent_for(terminal, key)
                else:
                    characters += [sent_for(terminal, character) for character in key]
            before = len(terminal.received)
            sent_for(terminal, keys[-1])
            terminal.expect(following)
            terminal.read(0.5)
            steps.append(len(terminal.received) - before)
    commands = sum(bool(NAMED.fullmatch(key)) for _, keys in script for key in keys)
    over = sum(each > 500 for each in characters)
    print(f"{name:<23} {len(script)} screens (limit 15), {commands} command keys (limit {most})")
    print(f"  a change of screen    median {statistics.median(steps):.0f} B, most {max(steps)} B (limit 12000)")
    print(f"  a typed character     median {statistics.median(characters):.0f} B (limit 500)")
    print(
        f"    {over} of {len(characters)} cost more, by changing the results or the form: at most {max(characters)} B"
    )


def typed_visits(root):
    os.chdir(fresh_home(root, "visits"))
    lab.save_details({"lab.name": "Simulated laboratory"})
    now = Stamp.now().at
    room_at, valid_until = f"{now - timedelta(hours=9):%d.%m.%Y %H:%M}", f"{now + timedelta(days=300):%d.%m.%Y}"
    visit("typed EX1800 to its PDF", visits.first(room_at, valid_until), 90)
    visit("second visit", visits.second(room_at), 60)


def cost(terminal, seconds, each_second=lambda: None):
    process = Path("/proc") / str(terminal.process.pid)
    sent, used, began = len(terminal.received), cpu_seconds(process), time.monotonic()
    for _ in range(seconds):
        each_second()
        terminal.read(1)
    took = time.monotonic() - began
    share = 100 * (cpu_seconds(process) - used) / took
    return f"{(len(terminal.received) - sent) / took:5.0f} B/s, {share:.1f} % of a core"


def live(root, samples, duration, seconds):
    """This process stands in for the recorder, so that the record can be of any length at once."""
    session = run(without("baseline", "injections", "stability"), fresh_home(root, f"live-{samples}"))
    folder = session.folder / "recordings" / "01-baseline"
    write_json(folder / "job.json", {"format": 1, "job": asdict(Job(duration=duration))})
    (folder / STATE).write_bytes(blank_state(1))
    lock = claim(folder)
    StateWriter(folder).write("recording", [Run(folder / "run-001.csv", Stamp.now())], None)
    session.write(RecordingStarted(step="baseline", folder="recordings/01-baseline"))
    numbers = iter(range(10**9))
    with (folder / "run-001.csv").open("w") as file:

        def append(count=RATE):
            for _, n in zip(range(count), numbers, strict=False):
                file.write(f"{n / RATE},{1e-11 + 1e-14 * math.sin(n / 900) + random.gauss(0, 1e-14):.6g}\n")
            file.flush()

        file.write("# chromtui record 1\ntime (s),signal (A)\n")
        append(samples)
        with Terminal("resume", size=SIZE) as terminal:
            terminal.expect(f"{(duration - samples // RATE) // 60 % 60:02}:0")
            terminal.read(3)
            print(f"live, {samples:>7} samples   {cost(terminal, seconds, append)} (limits 2000 B/s, 5 %)")
    os.close(lock)


def waiting(root, seconds):
    made = without("stability")
    made["injections"]["finished"] = Stamp.now().at
    run(made, fresh_home(root, "wait"))
    with Terminal("resume", size=SIZE) as terminal:
        terminal.expect("[Wait]", pressing="Enter")
        terminal.read(1)
        print(f"waiting                 {cost(terminal, max(seconds, 61))} (limit 200 B/s)")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=20)
    parser.add_argument("parts", nargs="*", help="any of visits, start, live and wait; by default all")
    asked = parser.parse_args()
    os.environ["LC_ALL"] = "C.UTF-8"
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        parts = {
            "visits": lambda: typed_visits(root),
            "start": lambda: start_up(root),
            "live": lambda: [live(root, *each, asked.seconds) for each in ((6000, 1800), (1_704_000, 18000))],
            "wait": lambda: waiting(root, asked.seconds),
        }
        for name in asked.parts or parts:
            parts[name]()
