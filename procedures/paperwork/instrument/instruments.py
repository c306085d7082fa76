"""Which sessions make one record for ФГИС «Аршин»: those of one instrument's detectors."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from chromtui.messages import Msg, UserError, explained, join
from chromtui.store.journal import JOURNAL
from procedures.session.catalog import list_sessions
from procedures.session.session import Session
from procedures.session.summary import folded, sessions_folder

DIFFERENT = Msg("these linked sessions name different instruments; amend the wrong one")


@dataclass(frozen=True)
class Instrument:
    # The earliest first.
    sessions: list[Session]

    @property
    def last(self) -> Session:
        return self.sessions[-1]

    @property
    def ids(self) -> str:
        return ", ".join(session.id for session in self.sessions)

    @property
    def fit(self) -> bool:
        return all(session.verdict == "fit" for session in self.sessions)

    @property
    def periodic(self) -> bool:
        return all(session.context.header["kind"] == "periodic" for session in self.sessions)

    @property
    def verified(self) -> list[str]:
        return list(dict.fromkeys(detector(session) for session in self.sessions))


def detector(session: Session) -> str:
    return session.detector or next(iter(session.procedure.detectors))


def absent(session: Session, among: Sequence[Session]) -> list[str]:
    """The sessions that this one carried something over from, and whose folders are not here."""
    carried = {step.source.details.get("carried_from") for step in session.facts.steps.values()}
    roots = session.folder.parent, sessions_folder()
    here = {name for name in carried if name and any((root / name).is_dir() for root in roots)}
    return sorted(filter(None, carried - here - {each.id for each in among}))


def identity_of(session: Session) -> tuple[str, ...]:
    header = session.facts.header
    return session.procedure.id, folded(header["instrument.model"]), folded(header["instrument.serial"])


def _instrument(sessions: Sequence[Session]) -> Instrument:
    return Instrument(sorted(sessions, key=lambda session: (session.day, session.entries[0].stamp.at)))


def linked(named: Sequence[Session]) -> list[Instrument]:
    """Each group with all its sessions. A damaged one that may belong to a group raises, as it may be the unfit one."""
    found = {session.id: session for session in named}
    groups = list(dict.fromkeys(session.group for session in named))
    others = {each.id for each in list_sessions()[0] if each.group not in groups}
    for root in dict.fromkeys([*(session.folder.parent for session in named), sessions_folder()]):
        for name in sorted({each.name for each in root.glob("[!.]*")} - others - found.keys()):
            if not (journal := root / name / JOURNAL).is_file():
                continue
            with explained():
                # Searching the bytes spares opening every session, and works on a damaged one.
                text = journal.read_bytes()
            if name in groups or any(group.encode() in text for group in groups):
                found[name] = Session(journal.parent)
    # One that was given up counts only where it had already found the instrument unfit.
    kept = [each for each in found.values() if each in named or not each.facts.abandoned or each.verdict == "unfit"]
    return [_instrument([session for session in kept if session.group == group]) for group in groups]


def instruments(named: Sequence[Session]) -> list[Instrument]:
    """A record's worth of closed, real sessions each."""
    by_identity: dict[tuple[str, ...], list[Instrument]] = {}
    for group in linked(named):
        _refuse_unready(group, {session.id for session in named})
        by_identity.setdefault(identity_of(group.last), []).append(group)
    records = []
    for groups in by_identity.values():
        pairs = [(set(a.verified), set(b.verified)) for a, b in combinations(groups, 2)]
        if all(a.isdisjoint(b) for a, b in pairs):
            records.append(_instrument([session for group in groups for session in group.sessions]))
        elif all(a == b for a, b in pairs):
            records += groups
        else:
            text = Msg("these sessions are of one instrument and repeat a detector; export each verification by itself")
            raise UserError(text, join(", ", (group.ids for group in groups)))
    return records


def require_closed(*sessions: Session) -> None:
    for session in (each for each in sessions if not each.facts.finish):
        raise UserError(Msg("the session is not finished"), session.id)


def _refuse_unready(group: Instrument, named: set[str]) -> None:
    for session in group.sessions:
        if session.demo:
            raise UserError(Msg("a demonstration is not sent to FGIS Arshin"), session.id)
        if not session.facts.finish and session.id not in named:
            other = Msg("this session, of another detector of the same instrument, is not finished")
            raise UserError(other, session.id)
        require_closed(session)
        for lacking in absent(session, group.sessions):
            text = Msg("it is linked to session {id}, whose folder is not here; copy that too")
            raise UserError(text(id=lacking), session.id)
        if identity_of(session) != identity_of(group.last):
            raise UserError(DIFFERENT, group.ids)
