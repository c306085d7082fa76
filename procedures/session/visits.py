"""The same instrument's earlier verification, and its next."""

from pathlib import Path

from chromtui.messages import UserError
from procedures.session import catalog
from procedures.session.library import find_procedure, load_procedure
from procedures.session.session import PROCEDURE_COPY, Session
from procedures.session.summary import Summary
from procedures.verdict.header import header_fields

_LASTING = ("instrument.", "detector", "signal_unit", "measurement_method", "arshin.interval_months")


def last_visit(session: Session, summaries: list[Summary]) -> Session | None:
    """The latest closed verification of this detector of this instrument, where it still opens."""
    earlier = catalog.earlier(summaries, session.summary())
    try:
        return Session(earlier.folder) if earlier else None
    except UserError:
        return None


def verify_again(session: Session) -> tuple[Path, dict[str, str]]:
    """The procedure's file as it is today, and the part of the header that belongs to the instrument."""
    try:
        path = find_procedure(session.procedure.id)
    except UserError:
        path = session.folder / PROCEDURE_COPY
    header = {key: text for key, text in session.facts.header.items() if key.startswith(_LASTING)}
    header["kind"] = "periodic"
    known = {one.key for one in header_fields(load_procedure(path), header)}
    return path, {key: text for key, text in header.items() if key in known}
