"""A laboratory's own procedure and a record for it, each given as the text of its steps alone."""

import json
from contextlib import redirect_stderr
from io import BytesIO, TextIOWrapper

from chromtui.store.files import home
from tests.reference.making import EXIT_CODES
from tests.support import chromtui_here

HEAD = """\
id = "ours"
designation = "МП 000-2026"
title = "Хроматографы Пример"
{more}
[detectors.main]
name = "Детектор"
unit = "{unit}"
"""
RECORD = """\
procedure = "ours"
kind = "periodic"
verifier = "Verifier 1"
date = 2026-05-12
instrument = { model = "Simulated", serial = "SIM-1", owner = "Laboratory 1" }
standards = [{ name = "Thermometer", serial = "SIM-2", valid_until = 2030-01-01 }]
"""


def step(name, body, kind="calculation"):
    return f'\n[[steps]]\nid = "{name}"\nkind = "{kind}"\ntitle = "Операция {name}"\n{body.strip()}\n'


def install(steps, unit="A", more=""):
    path = home() / "procedures" / "ours.toml"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(HEAD.format(unit=unit, more=more) + steps, encoding="utf-8")
    return path


def record_file(tables):
    path = home() / "record.toml"
    path.write_text(RECORD + tables, encoding="utf-8")
    return path


def judged(steps, tables, **head):
    """The answer of `run --json`, under a file that `validate` takes."""
    assert faults(steps, **head) == []
    done = chromtui_here("run", record_file(tables), "--json")
    assert done.returncode in EXIT_CODES.values(), "the record was refused"
    said = json.loads(done.stdout)
    assert done.returncode == EXIT_CODES[said["verdict"]]
    assert chromtui_here("check", said["session"]).returncode == 0
    return said


def faults(steps, *options, **head):
    """The lines in which `validate` refuses the file, without its name."""
    path = install(steps, **head)
    with redirect_stderr(TextIOWrapper(BytesIO(), encoding="utf-8", write_through=True)) as errors:
        refused = chromtui_here("procedures", "validate", path, *options).returncode
    said = errors.buffer.getvalue().decode()
    lines = [line.partition(f"{path}: ")[2] for line in said.splitlines() if f"{path}: " in line]
    assert refused in (0, 2) and (lines or not refused)
    return lines if refused else []
