"""Beginning a session."""

import contextlib
import secrets
import shutil
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from chromtui import __version__
from chromtui.formats.small_files import read_small
from chromtui.messages import explain
from chromtui.store.clock import Stamp
from chromtui.store.files import sha256, sync_folder, write_atomic
from chromtui.store.journal import Draft, Journal
from procedures.definition.entries.opening import Demo, Opened
from procedures.definition.fields import Values, parse
from procedures.session.library import is_own, load_procedure
from procedures.session.session import PROCEDURE_COPY, Session
from procedures.session.summary import keep_summary, sessions_folder
from procedures.verdict.header import header_fields


@contextlib.contextmanager
def new_session(
    procedure_file: Path, header: Values, *, like: Opened | None = None, demo: Demo | None = None, record: str = ""
) -> Iterator[Session]:
    """Build a session out of sight. It appears, whole, only if the block ends well. `like` is another detector's."""
    procedure = load_procedure(procedure_file)
    parse(header_fields(procedure, header), header, from_record=True).require()
    name = f"{Stamp.now().at:%Y%m%d-%H%M}-{secrets.token_hex(3)}"
    staging = sessions_folder() / f".{name}"
    try:
        write_atomic(staging / PROCEDURE_COPY, read_small(procedure_file))
        opened = Opened(
            header=header,
            own=like.own if like else is_own(procedure_file),
            program=__version__,
            group=like.group if like else name,
            demo=like.demo if like else demo,
            record=record,
            files={PROCEDURE_COPY: sha256(staging / PROCEDURE_COPY)},
        )
        draft = Draft(staging)
        draft.append(draft.following([opened.stored()], header["verifier"]))
        session = Session(staging, draft)
        yield session
        Journal(staging).append(draft.entries)
        session.folder = staging.rename(staging.with_name(name))
        sync_folder(staging.parent)
        session.journal = Journal(session.folder)
        session.journal.refresh()
        keep_summary(session.folder, session.summary())
    except OSError as error:
        raise explain(error, staging.parent) from None
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def next_detector(session: Session, header: Values) -> Session:
    """A linked session that carries over the inspection and the software check."""
    with new_session(session.folder / PROCEDURE_COPY, header, like=session.facts.opening) as linked:
        for outcome in session.assessment.outcomes:
            step, facts = outcome.step, outcome.facts
            if step.shared_by_detectors and facts.values is not None:
                linked.enter(step, facts.values, source=replace(facts.source, details={"carried_from": session.id}))
    return linked
