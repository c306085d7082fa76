"""The register as cells for the terminal, as JSON, and as a CSV file for a Russian Excel."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import date

from chromtui.messages import Msg, join, say, thaw
from procedures.paperwork.register.due import Due
from procedures.paperwork.register.rows import STATES, Row, day_words

_NUMBER, _DAY = Msg("No.", "№"), Msg("Date", "Дата")
_SERIAL, OWNER = Msg("Serial number", "Заводской номер"), Msg("Owner", "Владелец")
_VERDICT, _UNTIL = Msg("Verdict", "Заключение"), Msg("Valid until", "Годен до")
_ARSHIN, _WHAT = Msg("To Arshin", "В «Аршин»"), Msg("Instrument", "Прибор")
_STANDARD = Msg("the lab's standard", "средство поверки")
HEADINGS = (_NUMBER, _DAY, _WHAT, _VERDICT, _UNTIL, _ARSHIN)
DUE_HEADINGS = (_UNTIL, Msg("Term", "Срок"), _WHAT, OWNER)
KINDS = {
    "initial": Msg("initial", "первичная"),
    "after-repair": Msg("after repair", "после ремонта"),
    "periodic": Msg("periodic", "периодическая"),
}
_COLUMNS = (
    *(Msg("Protocol", "Протокол"), _DAY, Msg("Model", "Тип"), _SERIAL, Msg("Detector", "Детектор")),
    *(Msg("Type's register number", "Номер в Госреестре"), OWNER, Msg("Procedure", "Методика")),
    *(Msg("Kind", "Вид поверки"), Msg("Verifier", "Поверитель"), _VERDICT, Msg("Valid until", "Действительна до")),
    *(_ARSHIN, Msg("Send by", "Передать до"), Msg("Record", "Номер записи")),
    *(Msg("Certificate or notice", "Свидетельство, извещение"), Msg("Remarks", "Примечания"), Msg("Session", "Сеанс")),
)
# Where a spreadsheet would begin a formula, even one that splits the line at commas.
_FORMULA = re.compile(r"""(^|[,;])(?=[\s"]*[-=+@＝＋－＠])""")
# Text that Excel would turn into a date, or into a number with digits lost.
_MANGLED = re.compile(r"0\d+|\d{12,}|\d+[eE][-+]?\d+|(\d\d?|(19|20)\d\d)[-./,]\d{1,4}([-./]\d{1,4})?")


def cells(row: Row, today: date) -> list[object]:
    summary = row.summary
    dated = [day_words(summary.day), summary.instrument(), row.verdict_words(), day_words(row.valid_until)]
    return [row.number, *dated, row.state_words(today)]


def due_cells(due: Due, today: date) -> list[object]:
    summary = due.row.summary if due.row else None
    named = [summary.instrument(), summary.owner] if summary else [f"{due.name} {due.serial}", _STANDARD]
    return [day_words(due.day.isoformat()), due.left(today), *named]


def as_json(row: Row) -> dict[str, object]:
    summary, registration = row.summary, row.summary.registration
    return {
        "id": summary.id,
        "number": row.number or None,
        "day": summary.day,
        "procedure": summary.procedure,
        "example": row.example,
        "kind": registration.get("kind"),
        "model": summary.model,
        "serial": summary.serial,
        "detector": summary.detector or None,
        "owner": summary.owner,
        "verifier": summary.verifier,
        "revision": registration.get("revision", 0),
        "verdict": summary.verdict,
        "instrument_verdict": row.instrument_verdict,
        "valid_until": row.valid_until or None,
        "arshin": {
            "state": row.state,
            "send_by": row.send_by or None,
            "day": registration.get("stated_on"),
            "record": row.record or None,
            "certificate": registration.get("certificate"),
            "reason": registration.get("remark"),
        },
        "results": summary.results,
    }


def due_json(due: Due) -> dict[str, object]:
    if due.row:
        return {"what": "verification", **as_json(due.row)}
    return {"what": "standard", "name": due.name, "serial": due.serial, "valid_until": due.day.isoformat()}


def _text(what: object) -> str:
    """An apostrophe keeps a cell text."""
    text = " ".join(say(what).split())
    return "'" + text if _MANGLED.fullmatch(text) else _FORMULA.sub(r"\1'", text)


def _day(day: str) -> str:
    return ".".join(reversed(day.split("-")))


def _csv(headings: Sequence[Msg], lines: Iterable[Sequence[str]]) -> bytes:
    """Excel takes a file for UTF-8 only by its mark, and in Russia parts the cells at semicolons."""
    file = io.StringIO()
    csv.writer(file, delimiter=";").writerows([map(say, headings), *lines])
    return file.getvalue().encode("utf-8-sig")


def _line(row: Row) -> list[str]:
    summary, registration = row.summary, row.summary.registration
    named = (summary.model, summary.serial, thaw(summary.detector_name), registration.get("type_number", ""))
    done = (summary.owner, thaw(summary.designation), KINDS.get(registration.get("kind", ""), ""), summary.verifier)
    recorded = (row.record, registration.get("certificate", ""), join("; ", row.remarks()), summary.id)
    return [
        *(_text(row.number), _day(summary.day), *map(_text, (*named, *done, row.verdict_words()))),
        *(_day(row.valid_until), say(STATES[row.state]), _day(row.send_by), *map(_text, recorded)),
    ]


def as_csv(rows: Iterable[Row]) -> bytes:
    return _csv(_COLUMNS, map(_line, rows))


def due_csv(dues: Iterable[Due]) -> bytes:
    def line(due: Due) -> list[str]:
        summary = due.row.summary if due.row else None
        rest = (thaw(summary.detector_name), summary.owner) if summary else ("", _STANDARD)
        return [_day(due.day.isoformat()), *map(_text, (due.name, due.serial, *rest))]

    return _csv((_UNTIL, _WHAT, _SERIAL, Msg("Detector", "Детектор"), OWNER), map(line, dues))
