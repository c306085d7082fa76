"""The conditions of a verification: the room, the instrument's mode, and what was injected."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chromtui.messages import LANGUAGES, Msg, Wording, join, lowered, say
from chromtui.units import UnitName
from procedures.definition.blocks import BLANK, Block, fields
from procedures.definition.entries.unattended import RoomLogged
from procedures.definition.message_values import figures_in
from procedures.definition.room import logged_ranges
from procedures.definition.section import Pair
from procedures.paperwork.protocol.parts import Part
from procedures.session.session import Session
from procedures.verdict import header
from procedures.verdict.outcome import Outcome


def compose(session: Session, parts: Sequence[Part]) -> list[Block]:
    room = [pair for part in parts for pair in (*part.section.room, *_logged(part.outcome))]
    set_up: dict[tuple[object, ...], Pair] = {}
    # Series that were injected alike have one line between them.
    for label, value in (pair for part in parts for pair in part.section.set_up):
        set_up.setdefault((id(label), *figures_in(value)), (label, value))
    if not room and session.procedure.measures_the_room:
        room = [(Msg("In the room"), Msg("not measured"))]
    pairs = [*room, *_mode(session), *set_up.values()]
    return [Block("heading", Msg("Conditions")), *fields(pairs)] if pairs else []


def _logged(outcome: Outcome) -> Iterator[Pair]:
    logs = outcome.facts.all(RoomLogged)
    if ranges := [join(" ", [lowered(label), extremes]) for label, extremes in logged_ranges(logs)]:
        gaps = [log.reason for log in logs if log.reason]
        yield Msg("During “{step}”", step=outcome.step.title), join("; ", [join(", ", ranges), *gaps])


class Used(NamedTuple):
    """A line of the mode."""

    label: Wording
    # None where it is not stated.
    value: Wording | None
    # The document's value, where it allows no other and this one differs.
    instead_of: Wording | None


def mode_used(session: Session) -> Iterator[Used]:
    known = session.facts.header

    def bare(text: str) -> str:
        return re.sub(r"\s|°.?|[.,]0+\b", "", text).replace(",", ".").casefold()

    for setting in header.mode(session.procedure, known):
        used, printed = known.get(f"mode.{setting.key}"), setting.printed(header.detector_of(session.procedure, known))
        same = used and any(bare(used) == bare(say(printed, lang)) for lang in LANGUAGES)
        value = _with_unit(printed if same else used, setting.unit) if used else None
        yield Used(
            setting.label, value, _with_unit(printed, setting.unit) if setting.fixed and used and not same else None
        )


def _with_unit(value: object, unit: str) -> Wording:
    return join(" ", [value, UnitName(unit)] if unit and say(value)[-1:].isdigit() else [value])


def _mode(session: Session) -> Iterator[Pair]:
    if mode := list(mode_used(session)):
        stated = (join(" — ", [lowered(each.label), each.value or BLANK]) for each in mode)
        given = any(each.value for each in mode)
        yield Msg("Instrument's mode"), join("; ", stated) if given else BLANK * 3
