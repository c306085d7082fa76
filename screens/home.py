"""The list of sessions."""

from datetime import date
from typing import TYPE_CHECKING

from rich.text import Text

from chromtui.figures import moment
from chromtui.messages import Msg, UserError, join, say, thaw
from procedures.session import catalog
from procedures.session.summary import Summary, sessions_folder
from screens.editor import Editor
from screens.menu import CHOOSE, Cursor
from screens.page import Key, Page
from screens.text import BAD, FAINT, Lines, fit, line, paragraphs, plain

if TYPE_CHECKING:
    from screens.app import Chromtui


class Home(Page):
    heading = Msg("Sessions", "Сеансы поверки")

    def __init__(self, app: "Chromtui") -> None:
        super().__init__(app)
        self._cursor, self._search = Cursor(), Editor()
        self._sessions: list[Summary] = []
        self._faults: list[UserError] = []
        self._found = self._sessions
        self._stale = True

    def load(self) -> None:
        self._sessions, self._faults = catalog.list_sessions()
        self._stale = False
        self._filter()

    def _filter(self) -> None:
        query = self._search.text
        self._found = [each for each in self._sessions if each.matches(query)] if query else self._sessions
        # The first row is "new"; an unfinished session, or a match, is more likely what is wanted.
        self._cursor.index = int(bool(self._found) and (bool(query) or not self._found[0].closed))

    def body(self, width: int, height: int) -> Lines:
        if self._stale:
            return []
        index, found = self._cursor.at(len(self._found) + 1), self._found
        chosen = found[index - 1] if index else None
        below = paragraphs([_details(chosen)] if chosen else [], width, FAINT)[:2]
        below += paragraphs((join(" ", ["!", fault]) for fault in self._faults[:2]), width, BAD)
        label = plain(Msg("Search: ", "Поиск: "))
        top = [line(label, "[", self._search.draw(30), "]")] if self._sessions else []
        room = height - len(top) - max(len(below), 2)
        # Only the rows near the cursor are worded, however many there are.
        rows = [plain(Msg("+ New verification", "+ Новая поверка"))]
        rows += [_row(each, width - 2) if abs(n - index) <= room else rows[0] for n, each in enumerate(found, 1)]
        listed = self._cursor.draw(rows, width, room)
        return [*top, *listed, *[plain("")] * (room - len(listed)), *below]

    def keys(self) -> list[Key]:
        return [
            Key("↑↓", CHOOSE),
            Key("Enter", Msg("open", "открыть"), self._open),
            Key("F2", Msg("bench", "стенд"), self._bench),
        ]

    def help(self) -> list[object]:
        text = Msg(
            "Unfinished sessions come first, each with its next action. Type to search by instrument, serial number, "
            "owner, verifier, document or date. To try the program on a simulated bench, quit and run `chromtui demo`.",
            "Сначала идут незавершённые сеансы, у каждого указано следующее действие. Для поиска наберите тип, номер, "
            "владельца, поверителя, документ или дату. Чтобы опробовать программу на имитаторе, выполните `chromtui "
            "demo`.",
        )
        return [
            text,
            Msg("Sessions are kept in {path}", "Сеансы хранятся в {path}", path=sessions_folder()),
            *self._faults,
        ]

    def _bench(self) -> None:
        from screens.bench import BenchPage

        self.app.open(BenchPage(self.app))

    async def _open(self) -> None:
        from procedures.session.session import Session
        from screens.setup import choose_procedure
        from screens.walk import Walk

        if index := self._cursor.at(len(self._found) + 1):
            Walk(self.app, await self.app.work(Session, sessions_folder() / self._found[index - 1].id)).begin()
        else:
            choose_procedure(self.app)

    async def press(self, key: str, character: str) -> None:
        if self._stale:
            await self.app.work(self.load)
        if key == "escape":
            self._search = Editor()
            self._filter()
        elif not self._cursor.move(key, len(self._found) + 1) and self._search.press(key, character):
            self._filter()

    async def paste(self, text: str) -> None:
        self._search.insert(say(text).strip()[:60])
        self._filter()

    async def tick(self) -> None:
        if self.app.page is not self:
            self._stale = True
        elif self._stale:
            await self.app.work(self.load)


def _row(summary: Summary, width: int) -> Text:
    return line(
        moment(date.fromisoformat(summary.day)),
        " ",
        fit(plain(summary.instrument()), (width - 12) * 2 // 5),
        " ",
        summary.state(),
    )


def _details(summary: Summary) -> object:
    due = (
        [Msg("next due by {day}", "следующая до {day}", day=moment(date.fromisoformat(summary.due)))]
        if summary.due
        else []
    )
    return join(
        "; ",
        filter(
            None, [summary.id, thaw(summary.designation), summary.instrument(), summary.owner, summary.verifier, *due]
        ),
    )
