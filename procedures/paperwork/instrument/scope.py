"""The instrument as a whole: one conclusion over the sessions of all its detectors."""

from collections.abc import Sequence
from typing import NamedTuple

from chromtui.messages import LANGUAGES, Msg, UserError, Wording, join
from procedures.definition.entries.closing import Verdict
from procedures.paperwork.instrument import instruments
from procedures.session.session import Session
from procedures.verdict import header

_FOUND = {
    "fit": Msg("{subject} is fit for use."),
    "unfit": Msg("{subject} is unfit for use."),
}


class Scope(NamedTuple):
    # The one in hand, and the closed ones linked to it.
    sessions: list[Session]
    # The instrument's detectors that have none of those.
    left: list[str]
    # The owner asked for only some, and the document allows that.
    partial: bool
    # Another detector's session is under way or does not open.
    pending: bool

    @property
    def verdict(self) -> Verdict:
        verdicts = {session.verdict for session in self.sessions}
        if "unfit" in verdicts:
            return "unfit"
        whole = not self.pending and (self.partial or not self.left)
        return "fit" if verdicts == {"fit"} and whole else "incomplete"


def has_detectors(session: Session) -> bool:
    return len(session.procedure.detectors) > 1


def scope(session: Session) -> Scope:
    try:
        linked = instruments.linked([session])[0].sessions if has_detectors(session) else [session]
    except UserError:
        return Scope([session], [], partial=False, pending=True)
    counted = [each for each in linked if each is session or each.facts.finish]
    installed = [key for each in counted for key in header.installed(each.context)]
    installed += [instruments.detector(each) for each in linked if not each.facts.finish]
    verified = set(map(instruments.detector, counted))
    periodic = all(each.context.header["kind"] == "periodic" for each in counted)
    return Scope(
        counted,
        [key for key in dict.fromkeys(installed) if key not in verified],
        partial=periodic and any("owner_request" in each.facts.stated for each in counted),
        pending=len(counted) < len(linked) or any(instruments.absent(each, linked) for each in linked),
    )


def names(session: Session, detectors: Sequence[str]) -> Wording:
    return join(", ", (session.procedure.detectors[key].short for key in detectors))


def kind_and_model(session: Session) -> Wording:
    model = session.facts.header["instrument.model"]
    noun = session.procedure.paper.subject or Msg("Instrument")
    named = model.casefold().startswith(tuple(noun.text(lang).casefold() for lang in LANGUAGES))
    return join(" ", [model] if named else [noun, model])


def subject(sessions: Sequence[Session]) -> Wording:
    """The instrument with these sessions' detectors, as the subject of a sentence."""
    last = sessions[-1]
    text = Msg("{what}, serial No. {serial},")
    if has_detectors(last) and sessions[1:]:
        text = Msg("{what}, serial No. {serial}, with the detectors {x}")
    elif has_detectors(last):
        text = Msg("{what}, serial No. {serial}, with the {x} detector")
    detectors = names(last, list(dict.fromkeys(map(instruments.detector, sessions))))
    return text(what=kind_and_model(last), serial=last.facts.header["instrument.serial"], x=detectors)


def found(sessions: Sequence[Session], verdict: Verdict) -> Wording:
    return _FOUND[verdict](subject=subject(sessions))


def overall(session: Session, whole: Scope | None = None) -> Wording | None:
    """The conclusion over all detectors, or what it waits for. None where this session is the whole verification."""
    whole = whole or scope(session)
    if whole.verdict != "incomplete":
        text = Msg("Over all the detectors verified: {x}")
        return text(x=found(whole.sessions, whole.verdict)) if whole.sessions[1:] else None
    if whole.left:
        text = Msg("There is no conclusion on the instrument as a whole until its other detectors are verified: {x}.")
        return text(x=names(session, whole.left))
    unread = Msg(
        "There is no conclusion on the instrument as a whole: a linked session is unfinished, absent or damaged."
    )
    return unread if whole.pending else None
