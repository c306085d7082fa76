"""Changing the unit of a sheet's column."""

from typing import NamedTuple

from chromtui.messages import Msg
from chromtui.units import UnitName, find_unit
from screens.dialogs.menu import Choice
from screens.shell.app import Chromtui

_KINDS = {
    "s": ["min", "s"],
    "V": ["V", "mV", "µV"],
    "A": ["nA", "pA", "fA", "A"],
    "AU": ["AU", "mAU", "µAU"],
    "RIU": ["RIU", "mRIU", "µRIU", "nRIU"],
    "g": ["g", "mg"],
    "cm3": ["cm3", "µL"],
}


class NewUnit(NamedTuple):
    name: str
    # The digits were typed in this unit all along, so they stay.
    relabel: bool


def units_like(unit: str) -> list[str]:
    signal, times, _ = unit.partition("·")
    found = find_unit(signal)
    names = _KINDS.get(found.base, [signal]) if found else [signal]
    return list(dict.fromkeys([unit, *([f"{a}·{b}" for b in ("s", "min") for a in names] if times else names)]))


async def ask_unit(app: Chromtui, heading: object, unit: str, typed: bool, also: str = "") -> NewUnit | None:
    """`also` is a unit of another kind that the column takes too."""
    names = [*units_like(unit), *(units_like(also) if also else [])] if unit else []
    if len(names := list(dict.fromkeys(names))) < 2:
        app.tell(Msg("This column has no other unit.", "У этого столбца нет другой единицы."))
        return None
    index = await app.ask(Choice(heading, [UnitName(name) for name in names]))
    if not index:
        return None
    if not typed:
        return NewUnit(names[index], False)
    old, new = UnitName(unit), UnitName(names[index])
    answers = [
        Msg("I typed them in {new}: keep the digits", "Я набирал их в {new}: оставить цифры", new=new),
        Msg("They are right in {old}: convert them", "Они верны в {old}: пересчитать", old=old),
    ]
    question = Msg("What of the figures that are in the column?", "Что сделать с уже набранными значениями?")
    answer = await app.ask(Choice(heading, answers, [question]))
    return None if answer is None else NewUnit(names[index], answer == 0)
