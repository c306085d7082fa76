"""The register's rows, made from the cached summaries: no journal is opened."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from functools import cache
from typing import NamedTuple

from chromtui.figures import moment
from chromtui.messages import Msg, UserError, Wording, join
from procedures.paperwork.register.deadlines import load_deadlines
from procedures.session.catalog import list_sessions
from procedures.session.summary import Summary

STATES = {
    "unsent": Msg("to be sent", "передать"),
    "sent": Msg("sent", "передано"),
    "accepted": Msg("accepted", "принято"),
    "rejected": Msg("rejected", "отклонено"),
    "amended": Msg("amended since", "изменено позже"),
    "exempt": Msg("not for sending", "не передаётся"),
}
# Those in which the Fund still lacks the result as it now stands.
OUTSTANDING = ("unsent", "sent", "rejected", "amended")
VERDICTS = {"fit": Msg("fit", "пригоден"), "unfit": Msg("unfit", "непригоден")}
EXAMPLE = Msg("EXAMPLE", "ПРИМЕР")
_NO_TERM = Msg("no interval is given", "не указан межповерочный интервал")
_WHOLE = {
    "unfit": Msg("another detector is unfit", "другой детектор непригоден"),
    "incomplete": Msg("another detector is not finished", "поверка другого детектора не завершена"),
}


def folded(text: str) -> str:
    return "".join(text.casefold().split())


def day_words(day: str) -> Wording | str:
    return moment(date.fromisoformat(day)) if day else ""


class Row(NamedTuple):
    """One closed session. Days are ISO dates, or empty."""

    summary: Summary
    # Over all the linked sessions: one unfit detector makes the instrument unfit.
    instrument_verdict: str
    valid_until: str
    state: str
    send_by: str

    @property
    def number(self) -> str:
        return self.summary.registration.get("number", "")

    @property
    def example(self) -> bool:
        return self.summary.registration.get("example", False)

    @property
    def record(self) -> str:
        return self.summary.registration.get("record", "")

    @property
    def instrument(self) -> tuple[str, str]:
        return folded(self.summary.model), folded(self.summary.serial)

    def late(self, today: date) -> bool:
        return self.state in ("unsent", "rejected") and self.send_by < today.isoformat()

    def verdict_words(self) -> Wording:
        """Short, for a column. The asterisk is explained by `remarks`."""
        own = VERDICTS[self.summary.verdict]
        if self.example:
            return join(": ", [EXAMPLE, own])
        return own if self.instrument_verdict == self.summary.verdict else join("", [own, "*"])

    def state_words(self, today: date) -> Wording:
        if self.state == "unsent":
            text = Msg("! by {day}", "! до {day}") if self.late(today) else Msg("by {day}", "до {day}")
            return text(day=day_words(self.send_by))
        return Msg("No. {n}", "№ {n}", n=self.record) if self.state == "accepted" else STATES[self.state]

    def remarks(self) -> list[object]:
        registration = self.summary.registration
        remarks = [
            self.example and Msg("an example procedure: not a verification", "учебная методика: это не поверка"),
            self.instrument_verdict != self.summary.verdict and _WHOLE[self.instrument_verdict],
            self.instrument_verdict == "fit" and not (self.valid_until or self.example) and _NO_TERM,
            (n := registration.get("revision")) and Msg("revision {n}", "редакция {n}", n=n),
            self.state == "amended" and Msg("the Fund has an earlier revision", "в Фонд передана прежняя редакция"),
            registration.get("remark"),
        ]
        return list(filter(None, remarks))

    def matches(self, query: str) -> bool:
        """Every word stands somewhere in the row."""
        day = ".".join(reversed(self.summary.day.split("-")))
        own = f"{self.number} {self.record} {day}".casefold()
        return all(word in own or self.summary.matches(word) for word in query.casefold().split())


def load_register() -> tuple[list[Row], list[UserError]]:
    """In the order of time, without demonstrations; and the faults of the sessions that do not open."""
    summaries, faults = list_sessions()
    deadlines = load_deadlines()
    send_by = cache(lambda day: deadlines.send_by(date.fromisoformat(day)).isoformat())
    groups = defaultdict(list)
    for summary in summaries:
        # Abandoning a failed detector's session does not make its instrument fit.
        if not summary.demo and not (summary.abandoned and summary.verdict != "unfit"):
            groups[summary.group].append(summary)
    rows = []
    for linked in groups.values():
        verdicts = {each.verdict if each.closed else "incomplete" for each in linked}
        whole = "unfit" if "unfit" in verdicts else "incomplete" if "incomplete" in verdicts else "fit"
        day = max(each.day for each in linked)
        until = "" if whole != "fit" else max((each.due != "", each.day, each.due) for each in linked)[2]
        for each in linked:
            if each.closed:
                example = each.registration.get("example")
                followed = deadlines.working_days and day >= deadlines.since and not example
                state = each.registration.get("state") or ("unsent" if followed else "exempt")
                rows.append(Row(each, whole, "" if example else until, state, send_by(day) * (state in OUTSTANDING)))
    return sorted(rows, key=lambda row: (row.summary.day, row.summary.id)), faults


def of_serial(rows: Iterable[Row], serial: str) -> list[Row]:
    return [row for row in rows if folded(row.summary.serial) == folded(serial)]
