"""Whether a session's folder is as it was written, and its results follow from its raw data."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from chromtui.messages import Msg, UserError, Wording, explain, join
from chromtui.store import journal
from chromtui.store.journal import JOURNAL, read_entries
from chromtui.store.storage import DAMAGED, Newer
from procedures.definition.entries import Entry
from procedures.definition.entries.closing import AfterClosing, Amended, Finished
from procedures.paperwork.check import recomputing
from procedures.paperwork.protocol import closing
from procedures.paperwork.protocol.sources import intact
from procedures.session.session import Session


class Audit(NamedTuple):
    faults: list[Wording]
    # Where today's rules or analysis would say otherwise than those that the session was made with.
    notes: Sequence[Wording] = ()
    # The one that the protocol prints, where the session is intact.
    hash: str | None = None


def check(folder: Path) -> list[Wording]:
    """Everything that is wrong with the folder; nothing where it is intact."""
    return audit(folder).faults


def audit(folder: Path) -> Audit:
    try:
        rows, breaks = read_entries(folder)
        # Nothing is worked out from a journal or from files that cannot be trusted.
        if faults := [*breaks, *_files(folder, rows)]:
            return Audit(faults)
        session = Session(folder)
        differences = [*recomputing.figures(session), *recomputing.closings(session)]
        faults = [*_protocols(folder, session.entries), *_intruders(session.entries)]
        faults += [each.text for each in differences if not each.of_version]
        printed = (session.facts.finish or session.entries[-1]).hash
        return Audit(faults, [each.text for each in differences if each.of_version], None if faults else printed)
    except Newer:
        raise
    except UserError as error:
        return Audit([error])
    except OSError as error:
        raise explain(error) from None
    except (LookupError, TypeError, ValueError, AttributeError):
        # An entry that the program could not have written.
        return Audit([UserError(DAMAGED, JOURNAL)])


def _files(folder: Path, entries: Sequence[journal.Entry]) -> Iterator[Wording]:
    for name, digest in dict.fromkeys(pair for entry in entries for pair in entry.files.items()):
        if not (folder / name).is_file():
            yield Msg("{name}: the file is missing", name=name)
        elif not intact(folder / name, digest):
            yield Msg("{name}: the file was changed", name=name)


def _protocols(folder: Path, entries: Sequence[Entry]) -> Iterator[Wording]:
    """A protocol that is absent is no fault, since the journal can print it again."""
    signed = closing.protocol_files(entries)
    for path in sorted(folder.glob("protocol*.md")):
        if path.name in signed and not closing.is_signed(path.read_bytes(), *signed[path.name]):
            yield join(": ", [path.name, closing.NOT_SIGNED])
        elif path.name not in signed and closing.SIGNED_NAME.fullmatch(path.name):
            text = Msg("{name}: the journal has no entry that closes the session with this protocol")
            yield text(name=path.name)


def _intruders(entries: Sequence[Entry]) -> Iterator[Wording]:
    closed = False
    for entry in entries:
        if closed and not isinstance(entry, AfterClosing):
            text = Msg("entry {n} was added to a closed session")
            yield text(n=entry.number)
        closed = isinstance(entry, Finished) or (closed and not isinstance(entry, Amended))
