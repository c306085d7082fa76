"""The register's rows."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache
from operator import attrgetter
from typing import NamedTuple

from chromtui.messages import Msg, UserError, language, say
from procedures.paperwork.arshin.uploads import TOGETHER
from procedures.paperwork.register.deadlines import load_deadlines
from procedures.session.catalog import list_sessions
from procedures.session.summary import Summary, has_words

STATES = {
    "unsent": Msg("to be sent"),
    "sent": Msg("sent"),
    "accepted": Msg("accepted"),
    "rejected": Msg("rejected"),
    "amended": Msg("amended since"),
    "exempt": Msg("not for sending"),
}
# Those in which the Fund still lacks the result as it now stands.
OUTSTANDING = ("unsent", "sent", "rejected", "amended")
EXAMPLE = Msg("EXAMPLE")
_VERDICTS = {"fit": Msg("fit"), "unfit": Msg("unfit")}
_CONFORMITY = {"fit": Msg("passed", "register"), "unfit": Msg("failed", "register")}
_DAY = attrgetter("day")
_BY, _NUMBER = Msg("by"), Msg("No.")
_NO_TERM = Msg("no interval is given")
_NOT_LEGAL = Msg("an example procedure: not a verification")
_QUALIFICATION = Msg("a qualification: not a verification")
_OUTDATED = Msg("the Fund has an earlier revision")
_WHOLE = {
    "unfit": Msg("another detector is unfit"),
    "incomplete": Msg("another detector is not verified yet"),
}


@cache
def dotted(day: str) -> str:
    return day and f"{day[8:]}.{day[5:7]}.{day[:4]}"


def day_words(day: str) -> str:
    return dotted(day) if language() == "ru" else day


class Row(NamedTuple):
    """One closed session. Days are ISO dates, or empty. Its words are in the present language, for speed."""

    session: Summary
    # Over all the linked sessions: one unfit detector makes the instrument unfit.
    instrument_verdict: str
    valid_until: str
    state: str
    send_by: str

    def late(self, today: date) -> bool:
        return self.state in ("unsent", "rejected") and self.send_by < today.isoformat()

    def verdict_words(self) -> str:
        """Short, for a column. The asterisk is explained by `remarks`."""
        own = (_CONFORMITY if self.session.qualification else _VERDICTS)[self.session.verdict]
        return (
            f"{EXAMPLE}: {own}"
            if self.session.example
            else f"{own}{'*' * (self.instrument_verdict != self.session.verdict)}"
        )

    def state_words(self, today: date) -> str:
        if self.state == "unsent":
            return f"{'! ' * self.late(today)}{_BY} {day_words(self.send_by)}"
        return f"{_NUMBER} {self.session.record}" if self.state == "accepted" else str(STATES[self.state])

    def remarks(self) -> str:
        session = self.session
        remarks = (
            session.example and _NOT_LEGAL,
            session.qualification and _QUALIFICATION,
            self.instrument_verdict != session.verdict and _WHOLE[self.instrument_verdict],
            self.instrument_verdict == "fit" and session.is_legal and not self.valid_until and _NO_TERM,
            session.revision and Msg("revision {n}", n=session.revision),
            self.state == "amended" and _OUTDATED,
            session.remark,
        )
        return "; ".join(map(say, filter(None, remarks))) if any(remarks) else ""

    def matches(self, query: str) -> bool:
        """Every word stands somewhere in the row."""
        s = self.session
        texts = s.id, s.number, s.record, s.day, dotted(s.day), s.model, s.serial, s.owner, s.verifier
        return has_words(query, *texts, s.detector_name, s.designation, self.verdict_words())


def _overall(linked: Sequence[Summary], by_serial: Mapping[str, Sequence[Summary]]) -> str:
    """The instrument's verdict. It is fit only when every detector that had to be verified is fit."""
    this = linked[0]
    # Nearly every session stands alone, and a long register is faster for this short cut.
    if len(linked) == 1 and this.closed and not this.installed:
        return this.verdict
    verdict = _worst({each.verdict if each.closed else "incomplete" for each in linked})
    if verdict != "fit":
        return verdict
    missing = _missing_detectors(linked)
    if not missing:
        return "fit"
    # Sessions made from record files are not linked, so the other detectors are looked for by the serial number.
    nearby = _nearby_verdicts(this, by_serial[this.serial])
    return _worst({nearby.get(detector, "incomplete") for detector in missing})


def _worst(verdicts: set[str]) -> str:
    if "unfit" in verdicts:
        return "unfit"
    return "fit" if verdicts == {"fit"} else "incomplete"


def _missing_detectors(linked: Sequence[Summary]) -> set[str]:
    """The installed detectors that these sessions do not cover. None is missing if the owner asked for only some."""
    if any(each.partial for each in linked):
        return set()
    installed = {name for each in linked for name in each.installed.split()}
    return installed - {each.detector for each in linked}


def _nearby_verdicts(this: Summary, same_serial: Sequence[Summary]) -> dict[str, str]:
    """Each detector's latest verdict, among the instrument's closed sessions of about the same day."""
    nearby = (
        each
        for each in same_serial
        if each.closed
        and (each.procedure, each.model) == (this.procedure, this.model)
        and abs(date.fromisoformat(each.day) - date.fromisoformat(this.day)) <= TOGETHER
    )
    return {each.detector: each.verdict for each in sorted(nearby, key=attrgetter("day", "id"))}


def load_register() -> tuple[list[Row], list[UserError]]:
    """In the order of time; and the faults of the sessions that do not open."""
    sessions, faults = list_sessions()
    deadlines, groups, rows = load_deadlines(), defaultdict(list), []
    by_serial = defaultdict(list)
    send_by = cache(lambda day: deadlines.send_by(date.fromisoformat(day)).isoformat())
    for session in sessions:
        if not session.void:
            groups[session.group].append(session)
            by_serial[session.serial].append(session)
    for linked in groups.values():
        whole, day = _overall(linked, by_serial), max(map(_DAY, linked))
        until = max([(each.due != "", each.day, each.due) for each in linked])[2] if whole == "fit" else ""
        for each in linked:
            if each.closed:
                followed = deadlines.working_days and day >= deadlines.since and each.is_legal
                state = each.at_arshin or ("unsent" if followed else "exempt")
                rows.append(
                    Row(each, whole, "" if each.example else until, state, send_by(day) if state in OUTSTANDING else "")
                )
    return sorted(rows, key=attrgetter("session.day", "session.id")), faults
