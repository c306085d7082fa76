"""The conditions of a verification: the room, the instrument's mode, and what was injected."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from chromtui.figures import Figure, exact, from_to, moment
from chromtui.messages import LANGUAGES, Msg, Wording, join, lowered, say
from chromtui.units import UnitName
from procedures.definition.blocks import BLANK, Block, fields
from procedures.definition.entries.unattended import RoomLogged
from procedures.definition.findings import Mixture, Replicates, Room
from procedures.definition.room import CONDITIONS, reading
from procedures.session.session import Session
from procedures.verdict import header

# As both prescribed forms list them.
_ORDER = tuple(dict.fromkeys(["temperature", "pressure", "humidity", *CONDITIONS]))


def room(readings: Room) -> Wording:
    present = (name for name in _ORDER if name in readings.readings)
    return join(", ", (join(" ", [lowered(CONDITIONS[name][0]), reading(readings, name)]) for name in present))


def logged_ranges(logs: list[RoomLogged], order: Iterable[str] = _ORDER) -> Iterator[tuple[Wording, Wording]]:
    for name in order:
        if values := [x for log in logs for x in log.extremes.get(name, ())]:
            yield CONDITIONS[name][0], from_to((min(values), max(values)), CONDITIONS[name][1])


def compose(session: Session) -> list[Block]:
    """The room as it was measured, and as it was at each later step that has a reading or a log."""
    context, pairs = session.context, []
    during = Msg("During “{step}”")
    for outcome in session.assessment.outcomes:
        step = outcome.step
        if isinstance(found := context.findings.get(step.id), Room):
            when = Msg("Measured {x}", x=moment(found.at.replace(tzinfo=None))) if found.at else None
            pairs.append((when or step.title, room(found)))
        elif outcome.rows and (again := {name: x for name, x in outcome.values.items() if name in CONDITIONS}):
            pairs.append((Msg("At the second series"), room(Room(again, context.room.ranges))))
        ranges = [join(" ", [lowered(label), span]) for label, span in logged_ranges(outcome.facts.all(RoomLogged))]
        gaps = [log.reason for log in outcome.facts.all(RoomLogged) if log.reason]
        pairs += [(during(step=step.title), join("; ", [join(", ", ranges), *gaps]))] if ranges else []
    pairs = pairs or [(Msg("In the room"), Msg("not measured"))]
    return [Block("heading", Msg("Conditions")), *fields([*pairs, *_work(session)])]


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


def _work(session: Session) -> Iterator[tuple[Wording, object]]:
    """The chromatographic conditions, and what was injected."""
    context, procedure = session.context, session.procedure
    if mode := list(mode_used(session)):
        stated = (join(" — ", [lowered(each.label), each.value or BLANK]) for each in mode)
        given = any(each.value for each in mode)
        yield Msg("Instrument's mode"), join("; ", stated) if given else BLANK * 3
    said = set()
    for outcome in session.assessment.outcomes:
        found = context.findings.get(outcome.step.id)
        if isinstance(found, Mixture) and outcome.results:
            strength = Figure(found.concentration, "g/cm3", 4).to("mg/dm3")
            yield outcome.step.title, join(", ", [procedure.substances[found.substance].name, strength])
        elif isinstance(found, Replicates) and found.dose not in said:
            said.add(dose := found.dose)
            gas = found.mixture and found.mixture.gas
            parts: list[object] = [exact(dose.volume, "cm3") if gas else exact(dose.volume * 1e3, "µL")]
            flow = lowered(procedure.flow or Msg("Flow of carrier gas"))
            parts += [join(" ", [flow, exact(dose.carrier_flow * 60, "cm3/min")])] if dose.carrier_flow else []
            split = Msg("split ratio {x}", x=exact(dose.split, digits=4))
            yield Msg("Dose"), join("; ", [*parts, *[split] * (dose.split != 1)])
        elif outcome.step.kind == "converter" and outcome.values:
            typed = outcome.facts.values or {}
            shown = (one.shown(typed[one.key]) for one in outcome.fields if one.key in outcome.values)
            yield outcome.step.title, join("; ", shown)
