"""The register as cells for the terminal, as JSON, and as a CSV file for a Russian Excel."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import date
from functools import lru_cache

from chromtui.messages import Msg, say
from procedures.paperwork.register.due import Due
from procedures.paperwork.register.rows import STATES, Row, day_words, dotted

_NUMBER, _DAY = Msg("No."), Msg("Date")
_SERIAL, OWNER = Msg("Serial number"), Msg("Owner")
_VERDICT, _UNTIL = Msg("Verdict"), Msg("Valid until", "of a standard")
_ARSHIN, _WHAT = Msg("To Arshin"), Msg("Instrument")
_STANDARD = Msg("the lab's standard")
HEADINGS = (_NUMBER, _DAY, _WHAT, _VERDICT, _UNTIL, _ARSHIN)
DUE_HEADINGS = (_UNTIL, Msg("Term"), _WHAT, OWNER)
_KINDS = {
    "initial": Msg("initial"),
    "after-repair": Msg("after repair"),
    "periodic": Msg("periodic"),
}
_COLUMNS = (
    *(Msg("Protocol"), _DAY, Msg("Model", "register"), _SERIAL, Msg("Detector")),
    *(Msg("Type's register number"), OWNER, Msg("Procedure", "register")),
    *(Msg("Kind"), Msg("Verifier"), _VERDICT, Msg("Valid until", "register")),
    *(_ARSHIN, Msg("Send by"), Msg("Record", "register")),
    *(Msg("Certificate or notice"), Msg("Remarks"), Msg("Session")),
)
# Where a spreadsheet would begin a formula, even one that splits the line at commas.
_FORMULA = re.compile(r"""(^|[,;])(?=[\s"]*[-=+@＝＋－＠])""")
# Text that Excel would turn into a date, or into a number with digits lost.
_MANGLED = re.compile(r"0\d+|\d{12,}|\d+[eE][-+]?\d+|(\d\d?|(19|20)\d\d)[-./,]\d{1,4}([-./]\d{1,4})?")
_HARMLESS = re.compile(rf"(?!(?:{_MANGLED.pattern})\Z)\w[\w./-]*")


def cells(row: Row, today: date) -> list[str]:
    session = row.session
    named = [session.number, day_words(session.day), session.instrument()]
    return [*named, row.verdict_words(), day_words(row.valid_until), row.state_words(today)]


def due_cells(due: Due, today: date) -> list[str]:
    session = due.row.session if due.row else None
    named = [session.instrument(), session.owner] if session else [f"{due.name} {due.serial}", say(_STANDARD)]
    return [day_words(due.day.isoformat()), say(due.left(today)), *named]


def as_json(row: Row) -> dict[str, object]:
    session = row.session
    return {
        "id": session.id,
        "number": session.number or None,
        "day": session.day,
        "procedure": session.procedure,
        "example": session.example,
        "purpose": "qualification" if session.qualification else "verification",
        "kind": session.kind,
        "model": session.model,
        "serial": session.serial,
        "detector": session.detector or None,
        "owner": session.owner,
        "verifier": session.verifier,
        "revision": session.revision,
        "verdict": session.verdict,
        "instrument_verdict": row.instrument_verdict,
        "valid_until": row.valid_until or None,
        "arshin": {
            "state": row.state,
            "send_by": row.send_by or None,
            "day": session.stated_on or None,
            "record": session.record or None,
            "certificate": session.certificate or None,
            "reason": session.remark or None,
        },
    }


def due_json(due: Due) -> dict[str, object]:
    if due.row:
        return {"what": "verification", **as_json(due.row)}
    return {"what": "standard", "name": due.name, "serial": due.serial, "valid_until": due.day.isoformat()}


@lru_cache(16384)
def _text(typed: str) -> str:
    """An apostrophe keeps a cell text."""
    if _HARMLESS.fullmatch(typed):
        return typed
    text = _FORMULA.sub(r"\1'", " ".join(say(typed).split()))
    return "'" + text if _MANGLED.fullmatch(text) else text


def _csv(headings: Sequence[Msg], lines: Iterable[Sequence[str]]) -> bytes:
    """Excel takes a file for UTF-8 only by its mark, and in Russia parts the cells at semicolons."""
    file = io.StringIO()
    csv.writer(file, delimiter=";").writerows([map(say, headings), *lines])
    return file.getvalue().encode("utf-8-sig")


def _line(row: Row) -> list[str]:
    s = row.session
    named = s.model, s.serial, s.detector_name, s.type_number, s.owner, s.designation, str(_KINDS.get(s.kind, ""))
    dated = dotted(row.valid_until), str(STATES[row.state]), dotted(row.send_by)
    recorded = s.record, s.certificate, row.remarks(), s.id
    return [
        _text(s.number),
        dotted(s.day),
        *map(_text, (*named, s.verifier, row.verdict_words())),
        *dated,
        *map(_text, recorded),
    ]


def as_csv(rows: Iterable[Row]) -> bytes:
    return _csv(_COLUMNS, map(_line, rows))


def due_csv(dues: Iterable[Due]) -> bytes:
    def line(due: Due) -> list[str]:
        rest = (due.row.session.detector_name, due.row.session.owner) if due.row else ("", say(_STANDARD))
        return [dotted(due.day.isoformat()), *map(_text, (due.name, due.serial, *rest))]

    return _csv((_UNTIL, _WHAT, _SERIAL, Msg("Detector"), OWNER), map(line, dues))
