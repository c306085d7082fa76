"""What can be read of a session: its protocol and its history."""

from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import Markdown

from chromtui.messages import Msg, join, language
from procedures.paperwork.protocol import documents
from procedures.paperwork.protocol.history import history
from procedures.session.session import Session
from screens.shell.app import Chromtui
from screens.shell.keys import bind
from screens.shell.page import Page, Reader
from screens.text import plain


class Protocol(Page[None]):
    BINDINGS = [bind("enter,space", "turn", Msg("next page"), "Enter")]
    TICK = 0.2

    heading = Msg("Protocol")

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._sections: list[str] = []

    def body(self) -> ComposeResult:
        with VerticalScroll(classes="stop fill"):
            yield Markdown(open_links=False)

    async def opened(self) -> None:
        self._sections = []
        await super().opened()
        text = await self.app.work(documents.markdown, self._session, language())
        first, *rest = "\n".join(plain(each).plain for each in text.splitlines()).split("\n## ")
        await self.query_one(Markdown).update(first)
        self._sections = [f"\n## {each}" for each in rest]

    async def tick(self) -> None:
        """Markdown makes a widget of every cell, so a section is laid out only as the reader comes near it."""
        view = self.query_one(VerticalScroll)
        if self._sections and view.size.height and view.max_scroll_y - view.scroll_y < 2 * view.size.height:
            await self.query_one(Markdown).append(self._sections.pop(0))

    def action_turn(self) -> None:
        self.query_one(VerticalScroll).scroll_page_down(animate=False)


async def read_history(app: Chromtui, session: Session) -> None:
    because = Msg("Reason: {why}")
    items = [
        join(
            " — ",
            [join(" ", [f"{one.number}.", one.when, one.who]), one.what, *[because(why=one.reason)] * bool(one.reason)],
        )
        for one in await app.work(history, session)
    ]
    await app.ask(Reader(Msg("History"), items))
