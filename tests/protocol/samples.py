"""Makes the simulated chromatograms and the papers in sample_runs. Run: python -m tests.protocol.samples"""

import math
import os
import random
import tempfile
from datetime import datetime
from pathlib import Path
from unittest import mock

from chromtui.store.clock import Stamp
from procedures.intake.record import import_record
from procedures.paperwork.certificate.issuing import record_issue
from procedures.paperwork.exports import export
from procedures.paperwork.protocol.closing import finish
from tests.support import ROOT

SAMPLES = ROOT / "sample_runs"
DOCUMENTS = sorted(path.parent.name for path in SAMPLES.glob("*/record.toml"))


def signed(document):
    """The sample's session, closed, with the clock, the id and the login frozen."""
    now = Stamp(datetime.fromisoformat("2026-10-05T10:00:00+05:00"))
    with (
        mock.patch.object(Stamp, "now", return_value=now),
        mock.patch("secrets.token_hex", return_value=f"{DOCUMENTS.index(document) + 1:06}"),
        mock.patch.dict(os.environ, USER="operator"),
    ):
        session, _ = import_record(SAMPLES / document / "record.toml")
        finish(session, "ru")
        number = session.facts.header["protocol_number"]
        record_issue(session, {"certificate.number": f"{number}/1", "certificate.date": "2026-10-05"})
    return session


def papers(session, form="md"):
    """Each paper's file name and bytes. PDFs, and all but the protocol, are kept in Russian only."""
    after = "certificate" if session.verdict == "fit" else "notice"
    wanted = [("protocol", "protocol", "ru"), (after, "certificate", "ru")]
    wanted += [("protocol", "protocol", "en"), ("summary", "summary", "ru")] if form == "md" else []
    return {f"{name}-{lang}.{form}": export([session], form, lang, paper).data for name, paper, lang in wanted}


def _peak(time, at, height, width):
    """A Gaussian whose tail is a third wider than its front."""
    return height * math.exp(-0.5 * ((time - at) / (width if time < at else 1.33 * width)) ** 2)


def _write(path, times, signal):
    rows = "".join(f"{time:g},{signal(time):.3f}\n" for time in times)
    path.write_text(f"# Simulated data\ntime (s),signal (pA)\n{rows}")


def simulate_chromatograms(folder: Path):
    chance = random.Random(1707)

    def zero(time):
        return 8.4 + 0.9 * time / 3600 + chance.gauss(0, 0.006)

    _write(folder / "baseline.csv", (n / 2 for n in range(3601)), zero)
    for number, share in enumerate([1.004, 0.991, 1.012, 0.71, 0.997, 0.986, 0.978, 0.989], 1):
        at = chance.gauss(87, 0.08)

        def run(time, at=at, share=share):
            return zero(time) + _peak(time, 24, 5200, 1.5) + _peak(time, at, 365 * share, 1.9)

        _write(folder / f"run-{number}.csv", (n / 4 for n in range(521)), run)


if __name__ == "__main__":
    simulate_chromatograms(SAMPLES / "mp-820-2025")
    with tempfile.TemporaryDirectory() as home:
        os.environ["CHROMTUI_HOME"] = home
        for name in DOCUMENTS:
            sample = signed(name)
            for file, data in (papers(sample) | papers(sample, "pdf")).items():
                (SAMPLES / name / file).write_bytes(data)
            print(name, sample.verdict)
