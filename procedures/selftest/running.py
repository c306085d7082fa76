"""Runs every trial in a scratch data folder, so that the laboratory's sessions and numbers are not touched."""

import contextlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from chromtui.messages import Msg, UserError, Wording, join
from chromtui.store.files import home
from procedures.selftest import formulas, records, signals
from procedures.selftest.trial import Section, Trial, broken
from procedures.session.library import OWN, is_own, library, load_procedure, own_folder

_UNTRIED = Msg("known answers")


class Selftest(NamedTuple):
    sections: list[Section]
    # What it could not vouch for.
    remarks: list[Wording]

    @property
    def passed(self) -> bool:
        return all(section.passed for section in self.sections)


@contextlib.contextmanager
def _scratch_home() -> Iterator[Path]:
    """With a copy of the laboratory's own procedures."""
    own, before = own_folder(), home()
    with tempfile.TemporaryDirectory(prefix="chromtui-selftest-") as folder:
        os.environ["CHROMTUI_HOME"] = folder
        try:
            if own.is_dir():
                shutil.copytree(own, own_folder(), ignore_dangling_symlinks=True)
            yield Path(folder)
        finally:
            os.environ["CHROMTUI_HOME"] = str(before)


def _by_procedure(folder: Path, scratch: Path) -> Iterator[tuple[str, list[Trial]]]:
    try:
        shutil.copytree(folder, scratch, copy_function=shutil.copyfile)
        scratch.chmod(0o700)
        for case in records.cases(folder):
            yield records.procedure_of(case, folder), list(records.trials(case, folder, scratch))
    except (UserError, OSError) as error:
        yield records.ANSWERS, [broken(_UNTRIED, "—", error)]


def selftest() -> Selftest:
    files, faults = library()
    titles: dict[str, Wording] = {}
    remarks: list[Wording] = list(faults)
    trials: dict[str, list[Trial]] = {}
    folders = [records.SHIPPED, *[each for each in [own_folder() / "selftest"] if each.is_dir()]]
    with _scratch_home() as scratch:
        sections = [formulas.section(), signals.section(scratch)]
        for number, folder in enumerate(folders):
            for name, found in _by_procedure(folder, scratch / f"known-{number}"):
                trials.setdefault(name, []).extend(found)
    for name, path in files.items():
        with contextlib.suppress(UserError):  # its trials have said what is wrong
            titles[name] = join(", ", [load_procedure(path).designation, name, *[OWN] * is_own(path)])
        if name not in trials and is_own(path):
            text = Msg("{name} is a valid file, but was not tried: it has no known answers.")
            remarks.append(text(name=name))
        elif name not in trials:
            trials[name] = [Trial(_UNTRIED, "≥ 1", 0, False)]
    sections += [Section(titles.get(name, join("", [name])), found) for name, found in trials.items()]
    return Selftest(sections, remarks)
