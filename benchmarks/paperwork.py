"""CPU seconds to close, tell and check a session, as its journal grows. Run: python -m benchmarks.paperwork"""

import os
import random
import shutil
import tempfile
import time
from pathlib import Path

from procedures.definition.entries.work import Excluded
from procedures.definition.source import Source
from procedures.intake import series_work
from procedures.intake.record import import_record
from procedures.intake.series_files import take_file
from procedures.paperwork.check.audit import check
from procedures.paperwork.protocol.closing import finish
from procedures.paperwork.protocol.history import history
from procedures.session.session import Session

RECORD = Path(__file__).parent.parent / "sample_runs" / "mp-12-251-2023" / "record.toml"


def session_of(injections: int, folder: Path) -> Session:
    """The EX1800 sample, repeated with a table of so many injections. All but ten are voided, so that it closes."""
    session, chance = import_record(RECORD)[0], random.Random(injections)
    step = session.procedure.step("injections")
    setup = session.facts.of(step.id).values
    session.repeat(step, "A longer series")
    session.enter(step, setup, source=Source("record"))
    for start in range(0, injections, 50):
        rows = (f"{chance.gauss(256, 0.2):.3f},{chance.gauss(290, 1):.3f}\n" for _ in range(50))
        (table := folder / f"{start}.csv").write_text("retention (s),area (mAU*s)\n" + "".join(rows))
        take_file(session, step, table, Source("file", in_record=True))
    voided = range(11, injections + 1)
    session.write(*(Excluded(step=step.id, injection=n, cause="technical", reason="A bubble") for n in voided))
    series_work.close(session, step, in_record=True)
    return session


def seconds(work, *arguments) -> float:
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


if __name__ == "__main__":
    os.environ["CHROMTUI_HOME"] = home = tempfile.mkdtemp()
    finish(session_of(50, Path(home)), "en")  # loads the libraries
    print("injections  entries  closing  history    check")
    for count in (50, 500):
        session = session_of(count, Path(home))
        times = seconds(finish, session, "en"), seconds(history, session), seconds(check, session.folder)
        assert check(session.folder) == []
        print(f"{count:10} {len(session.entries):8}", *(f"{each:8.2f}" for each in times))
    shutil.rmtree(home)
