"""Picking a verification's standards from the lab's register."""

from textual.app import ComposeResult
from textual.widgets import OptionList

from chromtui.messages import Msg
from procedures.definition.fields import Values
from procedures.session import lab, standards
from procedures.session.standards import Standard
from procedures.steps.procedure_file.procedure import Procedure
from procedures.verdict import header
from screens.office.standards import StandardsPage
from screens.shell.app import Action, Chromtui
from screens.shell.keys import bind
from screens.shell.readout import Readout
from screens.text import CAUTION, GOOD, Lines, paragraphs, plain
from screens.widgets.actions import CONFIRM, ActionBar

_MOST = 20


class PickingPage(StandardsPage):
    BINDINGS = [bind("space", "tick", Msg("tick"))]
    heading = Msg("Standards of this verification")
    hint = Msg("Enter or Space ticks a line. Tab goes between the list and the button.")

    def __init__(self, procedure: Procedure, values: Values, ticked: list[Standard]) -> None:
        super().__init__()
        self._procedure, self._ticked = procedure, ticked
        self._header = {key: text for key, text in values.items() if not key.startswith("standards")}

    def body(self) -> ComposeResult:
        yield from super().body()
        yield Readout(self._coverage, classes="intro")
        yield ActionBar([Action(CONFIRM, self._confirm)])

    def load(self) -> None:
        """What was typed into the form is offered too, though the register may not have it yet."""
        super().load()
        known = {each.identity for each in self.register}
        self.register += [each for each in self._ticked if each.identity not in known]

    async def opened(self) -> None:
        await super().opened()
        if self._ticked:
            self.query_one(ActionBar).take_focus()

    def values(self) -> Values:
        return standards.as_header(self._ticked, header.roles(self._procedure))

    def _coverage(self, width: int) -> Lines:
        if lacking := lab.uncovered(self._procedure, {**self._header, **self.values()}):
            return paragraphs([lab.not_covered(lacking)], width, CAUTION)[:4]
        return [plain(Msg("Ticked: {n}.", n=len(self._ticked)), GOOD)]

    def mark(self, standard: Standard) -> object:
        return plain("[x] ", GOOD) if any(each.identity == standard.identity for each in self._ticked) else "[ ] "

    def chosen(self) -> None:
        self.action_tick() if self.current else self.action_edit()

    def action_tick(self) -> None:
        if not (isinstance(self.focused, OptionList) and (standard := self.current)):
            return
        others = [each for each in self._ticked if each.identity != standard.identity]
        self._ticked = others if others != self._ticked else [*others, standard]
        self.query_one(OptionList).replace_option_prompt_at_index(self.register.index(standard), self.prompt(standard))
        self.restate()

    def replaced(self, old: Standard | None, new: Standard | None) -> None:
        others = [each for each in self._ticked if not old or each.identity != old.identity]
        self._ticked = [*others, new] if new and (not old or others != self._ticked) else others

    def _confirm(self) -> None:
        if 0 < len(self._ticked) <= _MOST:
            self.close(self._ticked)
        else:
            self.app.tell(Msg("Tick from 1 to {n}.", n=_MOST), bad=True)


async def pick_standards(app: Chromtui, procedure: Procedure, values: Values) -> Values | None:
    """All the header's `standards…` keys. Those that `values` lists come ticked, or else the likeliest."""
    ticked = standards.listed(values) or await app.work(lab.proposed_standards, procedure, values)
    page = PickingPage(procedure, values, ticked)
    return page.values() if await app.ask(page) else None
