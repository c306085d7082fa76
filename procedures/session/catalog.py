"""The list of sessions."""

import contextlib
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from chromtui.messages import Msg, UserError
from chromtui.store.files import home, write_atomic
from chromtui.store.journal import JOURNAL, file_version, read_entries
from procedures.session.summary import CACHE, Summary, as_cache, folded, from_cache, keep_summary, sessions_folder

if TYPE_CHECKING:
    from procedures.definition.entries.closing import SignedResult

# All the folders' caches in one file, which is made anew once it lacks so many.
_INDEX, _INDEX_LAG = "index.json", 20


def summary_of(folder: Path) -> Summary:
    summary = from_cache(folder / CACHE).get(folder.name)
    if not summary or summary.journal != file_version(folder / JOURNAL):
        from procedures.session.session import Session  # the list starts without the step kinds

        keep_summary(folder, summary := Session(folder).summary())
    return summary


def signed_results(summary: Summary) -> dict[str, "SignedResult"]:
    """Of a closed session. In the index they would outweigh all the rest."""
    return next(dict(row.data["results"]) for row in reversed(read_entries(summary.folder)[0]) if row.kind == "finish")


def _names() -> list[str]:
    root = sessions_folder()
    return [each.name for each in os.scandir(root) if each.is_dir() and each.name[0] != "."] if root.is_dir() else []


def list_sessions() -> tuple[list[Summary], list[UserError]]:
    """Unfinished sessions first, the latest first; and the faults of those that do not open."""
    summaries, faults, index, lacking = [], [], from_cache(home() / _INDEX), 0
    root = sessions_folder()
    for name in _names():
        try:
            summary = index.get(name)
            if not summary or summary.journal != file_version(f"{root}/{name}/{JOURNAL}"):
                summary, lacking = summary_of(root / name), lacking + 1
            summaries.append(summary)
        except UserError as error:
            faults.append(error)
        except Exception as error:  # one session must never take the list down
            from chromtui.store.faults import log_fault

            faults.append(UserError(log_fault(error), root / name))
    if lacking >= _INDEX_LAG:
        with contextlib.suppress(OSError, ValueError):
            write_atomic(home() / _INDEX, as_cache(summaries))
    return sorted(summaries, key=lambda each: (not each.is_open, -each.touched)), faults


def find_folder(session_id: str) -> Path:
    """By its id, by an end of the id that only it has, or by the path of a folder copied from elsewhere."""
    names = _names()
    found = (
        [session_id] if session_id in names else [n for n in names if n.endswith(session_id) and len(session_id) > 3]
    )
    if len(found) == 1:
        return sessions_folder() / found[0]
    if not found and os.sep in session_id and (Path(session_id) / JOURNAL).is_file():
        return Path(session_id).resolve()
    text = Msg("no single session has this id; `chromtui list` shows them")
    raise UserError(text, session_id)


def latest_unfinished() -> Path:
    """Typing into a form counts as work on a session, though it is not in the journal yet."""
    summaries, faults = list_sessions()

    def worked_on(summary: Summary) -> float:
        drafts = summary.folder / "drafts"
        return max(summary.touched, drafts.stat().st_mtime if drafts.is_dir() else 0)

    if latest := max((each for each in summaries if each.is_open), key=worked_on, default=None):
        return latest.folder
    text = Msg("there is no unfinished session; `chromtui` starts one")
    raise faults[0] if faults else UserError(text)


def detectors_of(summaries: list[Summary], group: str) -> set[str]:
    """The detectors of one instrument that have a session."""
    return {each.detector for each in summaries if each.group == group and not each.abandoned}


def open_for(summaries: Sequence[Summary], model: str, serial: str) -> list[Summary]:
    """The open sessions of an instrument, so that a second is not begun unawares."""
    identity = folded(model), folded(serial)
    return [each for each in summaries if each.is_open and not each.demo and each.identity == identity]


def earlier(summaries: list[Summary], this: Summary) -> Summary | None:
    """The latest closed verification of the same detector of the same instrument before this one."""
    same = (
        each
        for each in summaries
        if each.closed
        and (each.detector, each.demo, each.identity) == (this.detector, this.demo, this.identity)
        and each.group != this.group
        and each.day <= this.day
    )
    return max(same, key=lambda each: (each.day, each.touched), default=None)
