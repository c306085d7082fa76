"""What the keeper costs while idle, and what a write costs in a long session.

python -m benchmarks.keeper [--seconds 20] [--files 5000] [--injections 500]
"""

import argparse
import os
import signal
import tempfile
import time
from pathlib import Path

from benchmarks.recorder import cpu_seconds
from procedures.intake import series_work, watching
from procedures.intake.status import LOCK
from tests.intake.rig import at_the_series


def idle(work: Path, files: int, seconds: float) -> None:
    share = work / f"share-{files}"
    share.mkdir()
    for n in range(files):
        (share / f"{n}.csv").write_text(f"simulated {n}")
    session, step = at_the_series(work)
    watching.begin(session, step, share, "*", False, {})
    pid = int((session.folder / LOCK).read_text())
    try:
        time.sleep(2)
        before = cpu_seconds(Path(f"/proc/{pid}"))
        time.sleep(seconds)
        used = cpu_seconds(Path(f"/proc/{pid}")) - before
    finally:
        os.kill(pid, signal.SIGTERM)
    print(f"idle, watching {files} old files: {100 * used / seconds:.2f} % of a core")


def writes(work: Path, injections: int) -> None:
    session, step = at_the_series(work)
    rows = [
        {"retention": "200 s", "height": "400 pA", "area": f"{2000 + n / 100} pA·s"} for n in range(injections + 10)
    ]
    series_work.add_typed(session, step, rows[:injections])
    began = time.process_time()
    for row in rows[injections:]:
        series_work.add_typed(session, step, [row])
    print(f"one more injection after {injections}: {100 * (time.process_time() - began):.0f} ms of processor time")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--files", type=int, default=5000)
    parser.add_argument("--injections", type=int, default=500)
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        os.environ["CHROMTUI_HOME"] = f"{name}/home"
        for files in (10, asked.files):
            idle(Path(name), files, asked.seconds)
        for injections in (10, asked.injections):
            writes(Path(name), injections)


if __name__ == "__main__":
    main()
