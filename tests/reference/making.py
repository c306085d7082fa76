"""Bends the simulated records of tests/records.py, and reads what the command makes of them."""

import json
from copy import deepcopy
from typing import NamedTuple

import pytest

from tests.records import run, write
from tests.support import chromtui_here

EXIT_CODES = {"fit": 0, "unfit": 1, "incomplete": 3}
# The change that ends an F80's record after its inspection and its room.
NOTHING_MORE = dict.fromkeys(("trial", "software", "solution", "baseline", "injections", "stability"))


class Case(NamedTuple):
    """A simulated record, and the results that its figures must give."""

    record: dict
    results: dict

    def but(self, changes):
        """With changes that touch no result."""
        return Case(changed(self.record, changes), self.results)


def each(names, table):
    """Parametrises a test by a table whose keys say in words what each row is."""
    return pytest.mark.parametrize(names, table.values(), ids=table.keys())


def changed(made, changes):
    """A copy with the values under dotted keys replaced. None removes one."""
    made = deepcopy(made)
    for path, value in changes.items():
        *outer, key = path.split(".")
        table = made
        for name in outer:
            table = table.setdefault(name, {})
        if value is None:
            del table[key]
        else:
            table[key] = deepcopy(value)
    return made


def from_files(made, files, **options):
    """The first series is read from files. The second stays typed, and keeps only its areas."""
    dropped = ["injections.retention", "injections.height", "injections.area"]
    dropped += ["stability.retention", "stability.height"] * ("stability" in made)
    given = {f"injections.{key}": value for key, value in {"files": files, **options}.items()}
    return changed(made, dict.fromkeys(dropped) | given)


def column(unit, numbers):
    return [f"{number!r} {unit}" for number in numbers]


def times(factor, numbers):
    return [round(factor * number, 4) for number in numbers]


def dilution(aliquot, pipette, flask):
    """Class 2 glassware, by its volumes in cm³."""
    return {"aliquot": f"{aliquot} cm3", "pipette": f"1-2-2-{pipette}", "flask": f"2-{flask}-2"}


def answer(made, folder):
    """Of `run --json`, whose exit code and problems must go with its verdict."""
    done = chromtui_here("run", write(made, folder), "--json")
    assert done.returncode in EXIT_CODES.values(), "the record was refused"
    said = json.loads(done.stdout)
    assert done.returncode == EXIT_CODES[said["verdict"]]
    assert bool(said["problems"]) == (said["verdict"] == "incomplete")
    return said


def exported(session):
    return json.loads(chromtui_here("export", session, "--format", "json").stdout)


def steps(said, status):
    return [step["id"] for step in exported(said["session"])["steps"] if step["status"] == status]


def figures(said, names, kind="value"):
    return {name: said["results"][name][kind] for name in names}


def close_to(expected, share=1e-6):
    # The default absolute tolerance would let any figure in amperes pass.
    return pytest.approx(expected, rel=share, abs=0)


def failed(said):
    return [name for name, result in said["results"].items() if result["passed"] is False]


def doubted(made, folder):
    """The verdict, and the ids of the doubts."""
    assessment = run(made, folder).assessment
    return assessment.verdict, [doubt.id for doubt in assessment.doubts]
