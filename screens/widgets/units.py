"""Changing the unit of a sheet's column."""

from typing import NamedTuple

from chromtui.messages import Msg
from chromtui.units import UnitName, units_like
from screens.shell.app import Chromtui
from screens.shell.menu import Choice


class NewUnit(NamedTuple):
    name: str
    # The digits were typed in this unit all along, so they stay.
    relabel: bool


async def ask_unit(app: Chromtui, heading: object, unit: str, typed: bool) -> NewUnit | None:
    names = units_like(unit) if unit else []
    if len(names) < 2:
        app.tell(Msg("This column has no other unit."))
        return None
    index = await app.ask(Choice(heading, [UnitName(name) for name in names]))
    if not index:
        return None
    if not typed:
        return NewUnit(names[index], False)
    old, new = UnitName(unit), UnitName(names[index])
    answers = [
        Msg("I typed them in {new}: keep the digits", new=new),
        Msg("They are right in {old}: convert them", old=old),
    ]
    question = Msg("What of the figures that are in the column?")
    answer = await app.ask(Choice(heading, answers, [question]))
    return None if answer is None else NewUnit(names[index], answer == 0)
