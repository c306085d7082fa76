"""Sessions for the tests, made by editing the simulated records in sample_runs."""

import json
import shutil
from dataclasses import asdict, replace

import pytest
from markdown_it import MarkdownIt

from chromtui.store.journal import JOURNAL, read_entries
from procedures.intake.record import import_record
from procedures.paperwork.protocol.closing import finish
from tests.protocol.samples import SAMPLES

F80, EX1800, MI, STB = "mp-820-2025", "mp-12-251-2023", "mi-2402-97", "stb-1287-2001"
# The F80 sample with figures in place of its files, which take a second to analyse.
TYPED = {
    'file = "baseline.csv"': 'noise = "0.037 pA"\ndrift = "0.9 pA/h"',
    'peak = "1.45 min"': 'retention = ["87.07 s", "86.99 s", "87.06 s", "87.04 s", "86.92 s"]',
    'files = ["run-1': 'area = ["2033 pA·s", "2007 pA·s", "2049 pA·s", "2019 pA·s", "1997 pA·s"]\n# ',
    "excluded =": "# ",
    'files = ["run-7': 'area = ["1981 pA·s", "2003 pA·s"]\n# ',
}
needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
_PARSER = MarkdownIt("gfm-like")


def opened(folder, document=F80, edits=None, until=None):
    """An open session from a sample's record, with texts replaced and everything from `until` on cut off."""
    shutil.copytree(SAMPLES / document, folder / document, dirs_exist_ok=True)
    record = folder / document / "record.toml"
    text = record.read_text()
    for old, new in (edits or {}).items():
        assert old in text, old
        text = text.replace(old, new, 1)
    record.write_text(text[: text.index(until)] if until else text)
    return import_record(record)[0]


def closed(folder, document=F80, edits=None, until=None):
    session = opened(folder, document, edits, until)
    finish(session, "en")
    return session


def step(session, step_id):
    return session.procedure.step(step_id)


def tokens(markdown):
    """Every token that a renderer with tables, HTML and links from bare addresses finds."""
    found = _PARSER.parse(markdown)
    return [*found, *(child for token in found for child in token.children or ())]


def plain(markdown):
    """What a reader of the rendered text sees, on one line."""
    parts = (t.content if t.type in ("text", "fence") else " " for t in tokens(markdown) if t.type != "inline")
    return " ".join("".join(parts).split())


def edit_journal(folder, change):
    """Change the list of raw entries as someone with an editor would."""
    path = folder / JOURNAL
    tables = json.loads(path.read_text())
    rows = list(tables["journal"].values())
    change(rows)
    tables["journal"] = {str(number): row for number, row in enumerate(rows, 1)}
    path.write_text(json.dumps(tables))


def forge_journal(folder, change):
    """The same by someone who also works the hashes out again, and removes the protocols."""
    edit_journal(folder, change)
    rows, previous = {}, ""
    for number, entry in enumerate(read_entries(folder)[0], 1):
        entry = replace(entry, number=number, previous=previous)
        previous = entry.digest()
        rows[str(number)] = asdict(replace(entry, hash=previous))
    tables = json.loads((folder / JOURNAL).read_text())
    tables["journal"] = rows
    next(iter(tables["head"].values()))["hash"] = previous
    (folder / JOURNAL).write_text(json.dumps(tables))
    for path in folder.glob("protocol*.md"):
        path.unlink()
