"""How long the register takes to open on many sessions: `python -m benchmarks.register [COUNT]`.

The sessions are simulated: one closed journal is linked into every folder, under a summary of that folder's own.
"""

import asyncio
import os
import resource
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from chromtui.store.journal import file_version
from procedures.intake.record import import_record
from procedures.paperwork.protocol.closing import finish
from procedures.session.summary import keep_summary
from screens.office.register import open_register
from screens.shell.app import Chromtui

RECORD = Path(__file__).parent.parent / "sample_runs" / "mp-820-2025" / "record.toml"
COMMANDS = ([], ["--json"], ["--csv"], ["--due", "60"], ["--serial", "SIM-7"])


def fill(count: int) -> None:
    """Ten verifications of each instrument, over ten years."""
    session = import_record(RECORD)[0]
    finish(session, "ru")
    summary = session.summary()
    folders = [session.folder.with_name(f"simulated-{n:06}") for n in range(1, count)]
    for folder in folders:
        folder.mkdir()
        for name in ("journal.json", "procedure.toml"):
            (folder / name).hardlink_to(session.folder / name)
    version = file_version(session.folder / "journal.json")
    for n, folder in enumerate(folders, 1):
        day = date(2016, 1, 1) + timedelta(n * 3650 // count)
        serial, number = f"SIM-{n % (count // 10 or 1)}", f"{n}-{day.year}"
        own = summary._replace(id=folder.name, journal=version, group=folder.name, serial=serial, number=number)
        sent = own._replace(at_arshin="accepted", record=str(400_000_000 + n))
        keep_summary(folder, sent._replace(day=str(day), due=str(day + timedelta(364))))


def command(options: list[str]) -> tuple[float, float]:
    def used() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    began, before = time.perf_counter(), used()
    subprocess.run([Path(sys.executable).with_name("chromtui"), "register", *options], check=True, capture_output=True)
    return time.perf_counter() - began, used() - before


async def screen() -> tuple[float, float]:
    """From the key that asks for it to the filled table."""
    began, took = [0.0, 0.0], asyncio.get_running_loop().create_future()

    async def start(app: Chromtui) -> None:
        began[:] = time.perf_counter(), time.process_time()
        await open_register(app)

    app = Chromtui(start)
    async with app.run_test(size=(100, 30)):
        while not app.screen.query("#rows") or not app.screen.query_one("#rows").virtual_size.height > 1:
            await asyncio.sleep(0.01)
        app.screen.call_after_refresh(took.set_result, None)
        await took
        return time.perf_counter() - began[0], time.process_time() - began[1]


def main(count: int) -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["CHROMTUI_HOME"] = home
        fill(count)
        rows = [("register, the first time", command([]))]
        rows += [(" ".join(["register", *each]), min(command(each) for _ in range(2))) for each in COMMANDS]
        rows.append(("the screen", asyncio.run(screen())))
    print(f"{count} sessions: wall and CPU seconds")
    for name, (wall, cpu) in rows:
        print(f"{name:28}{wall:6.2f}{cpu:6.2f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10_000)
