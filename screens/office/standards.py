"""The lab's register of standards."""

from datetime import date, timedelta
from functools import partial

from rich.text import Text
from textual.app import ComposeResult
from textual.widgets import OptionList

from chromtui.figures import moment
from chromtui.messages import Msg, Wording
from chromtui.store.clock import today
from procedures.definition.standards import fields
from procedures.session import lab, standards
from procedures.session.standards import Standard
from screens.dialogs.form import fill
from screens.office.saving import SAVE
from screens.shell.app import flow
from screens.shell.keys import bind
from screens.shell.menu import confirm
from screens.shell.page import Page
from screens.shell.selection import Options
from screens.text import BAD, CAUTION, FAINT, fit, line, plain
from screens.widgets.answers import Answers

STANDARDS = Msg("The lab's standards")
_ADD = Msg("Add one…")
_KEPT = Msg("Each session keeps its own copy of those it used.")
_SOON = timedelta(days=30)


def _term(standard: Standard, today: date) -> Text:
    if not (until := standard.valid_until):
        return plain("")
    if until < today:
        return plain(Msg("lapsed {x}", x=moment(until)), BAD)
    return plain(Msg("to {x}", x=moment(until)), CAUTION if until <= today + _SOON else "")


class StandardsPage(Page[list[Standard]]):
    DEFAULT_CLASSES = "office"
    BINDINGS = [
        bind("f2", "edit(True)", Msg("add")),
        bind("f3", "edit", Msg("change", "button")),
        bind("delete", "remove", Msg("remove"), "Del"),
    ]
    heading = STANDARDS
    hint = _KEPT

    def __init__(self) -> None:
        super().__init__()
        self.register: list[Standard] = []
        self._at: tuple[str, str] | None = None
        self._roles: dict[str, Wording] = {}

    def body(self) -> ComposeResult:
        yield Options(classes="stop panel fill")

    def mark(self, standard: Standard) -> object:
        return ""

    def replaced(self, old: Standard | None, new: Standard | None) -> None:
        """One was added, changed or removed."""

    def load(self) -> None:
        self.register = sorted(standards.registered(), key=lambda each: each.identity)
        self._roles = self._roles or lab.roles()

    async def opened(self) -> None:
        await super().opened()
        await self._list()

    def prompt(self, standard: Standard) -> Text:
        mark, room = line(self.mark(standard)), self.app.size.width - 24
        role = fit(plain(self._roles.get(standard.role, ""), FAINT), room * 2 // 5)
        title = fit(plain(standard.title()), room - role.cell_len - mark.cell_len)
        return line(mark, title, " ", role, " ", _term(standard, today()))

    async def _list(self) -> None:
        await self.app.work(self.load)
        listed = self.query_one(OptionList)
        listed.set_options([*map(self.prompt, self.register), plain(_ADD)])
        listed.highlighted = next((n for n, each in enumerate(self.register) if each.identity == self._at), 0)
        self.restate()

    @property
    def current(self) -> Standard | None:
        at = self.query_one(OptionList).highlighted or 0
        return self.register[at] if at < len(self.register) else None

    def on_option_list_option_selected(self) -> None:
        self.chosen()

    def chosen(self) -> None:
        self.action_edit()

    @flow
    async def action_edit(self, new: bool = False) -> None:
        standard = None if new else self.current
        answers = Answers(partial(fields, self._roles), standard.values if standard else {})
        heading = standard.title() if standard else Msg("A new standard")
        save = partial(lab.save_standard, replacing=standard)
        if await fill(self.app, heading, answers, save, button=SAVE, at_top=True):
            self._at = Standard(answers.values).identity
            self.replaced(standard, Standard(answers.values))
            await self._list()

    @flow
    async def action_remove(self) -> None:
        yes = Msg("Yes, remove it from the register")
        if (standard := self.current) and await confirm(self.app, standard.title(), [_KEPT], yes):
            await self.app.work(standards.remove, standard)
            self.replaced(standard, None)
            await self._list()
