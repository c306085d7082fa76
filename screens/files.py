"""Picking files: by walking the folders, or by typing a path."""

import glob
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import TYPE_CHECKING

from chromtui.messages import Msg, UserError, say
from screens.editor import Editor
from screens.menu import CHOOSE, Cursor
from screens.page import Key, Page
from screens.text import Lines, line, plain, wrap

if TYPE_CHECKING:
    from screens.app import Chromtui

_MOST_SHOWN = 2000


class FilePicker(Page):
    heading = Msg("Choose a file", "Выбор файла")
    # The next file is usually beside the last.
    folder = Path.cwd()

    def __init__(self, app: "Chromtui", take: Callable[[list[Path]], Awaitable[None]], many: bool = False) -> None:
        super().__init__(app)
        self._take, self._many = take, many
        self.intro = Msg(
            "Pick it from the list, or type a path or a part of its name.",
            "Выберите из списка либо наберите путь или часть имени.",
        )
        self._editor, self._cursor = Editor(), Cursor()
        self._marked: list[Path] = []
        self._list()

    def _list(self) -> None:
        typed = self._editor.text.strip()
        path = (
            FilePicker.folder / Path(typed).expanduser()
            if not typed.startswith("~") or typed[1:2] in ("", "/")
            else FilePicker.folder / typed
        )
        self._pattern = any(mark in typed for mark in "*?")
        try:
            if self._pattern:
                found = [Path(name) for name, _ in zip(glob.iglob(str(path)), range(_MOST_SHOWN), strict=False)]  # noqa: PTH207
            else:
                folder, part = (path, "") if not typed or typed.endswith("/") else (path.parent, path.name.casefold())
                found = [
                    each for each in folder.iterdir() if part in each.name.casefold() and (part or each.name[0] != ".")
                ]
            entries = sorted(
                ((each, each.is_dir()) for each in found[:_MOST_SHOWN]),
                key=lambda pair: (pair[0] != path, not pair[1], pair[0]),
            )
        except (OSError, ValueError):
            entries = []
        self._entries = entries if typed else [(FilePicker.folder.parent, True), *entries]
        self._cursor.index = 0 if typed or len(self._entries) == 1 else 1

    def body(self, width: int, height: int) -> Lines:
        rows = []
        for path, is_folder in self._entries:
            name = (
                ".."
                if path == FilePicker.folder.parent and not self._editor.text
                else "/".join(path.parts[-2:])
                if self._pattern
                else path.name
            )
            rows.append(plain(("* " if path in self._marked else "  ") + name + "/" * is_folder))
        top = [*wrap(FilePicker.folder, width), line("[", self._editor.draw(width - 2), "]")]
        nothing = [plain(Msg("Nothing is there by that name.", "С таким именем ничего нет."))]
        return [*top, *(self._cursor.draw(rows, width, height - len(top)) or nothing)]

    def keys(self) -> list[Key]:
        take = (
            Msg("take {n}", "взять {n}", n=len(self._chosen())) if len(self._chosen()) > 1 else Msg("open", "открыть")
        )
        return [
            Key("↑↓", CHOOSE),
            Key("Enter", take, self._enter),
            *([Key("Tab", Msg("mark", "отметить"), self._mark)] if self._many else []),
        ]

    def help(self) -> list[object]:
        return [
            Msg(
                "chromtui reads AIA/ANDI (.cdf), Agilent .ch and Report.TXT, the text exports of Shimadzu, Chromeleon, "
                "EZChrom and Waters, and plain tables of time and signal. It keeps its own copy of the file.",
                "chromtui читает AIA/ANDI (.cdf), Agilent .ch и Report.TXT, текстовые выгрузки Shimadzu, Chromeleon, "
                "EZChrom и Waters, а также простые таблицы «время, сигнал». Копия файла сохраняется в сеансе.",
            ),
            self._many
            and Msg(
                "For several injections, mark their files with Tab or type a pattern such as *.D/FID1A.ch. "
                "A table of injections (time, height, area) is read too.",
                "Для нескольких вводов отметьте файлы клавишей Tab или наберите шаблон, например *.D/FID1A.ch. "
                "Читается и таблица вводов (время, высота, площадь).",
            ),
        ]

    def _chosen(self) -> list[Path]:
        matched = [path for path, is_folder in self._entries if not is_folder] if self._pattern and self._many else []
        return self._marked or matched

    def _mark(self) -> None:
        if self._entries and not (entry := self._entries[self._cursor.at(len(self._entries))])[1]:
            self._marked.remove(entry[0]) if entry[0] in self._marked else self._marked.append(entry[0])
        self._cursor.move("down", len(self._entries))

    async def _enter(self) -> None:
        if not self._entries and not self._marked:
            raise UserError(Msg("no such file or folder", "нет такого файла или папки"), self._editor.text)
        path, is_folder = (
            self._entries[self._cursor.at(len(self._entries))] if self._entries else (FilePicker.folder, False)
        )
        if is_folder and not (self._pattern and self._chosen()):
            FilePicker.folder, self._editor = path.resolve(), Editor()
            self._list()
        else:
            chosen, self._marked = self._chosen() or [path], []
            await self._take(chosen)

    async def press(self, key: str, character: str) -> None:
        if key in ("up", "down", "pageup", "pagedown"):
            self._cursor.move(key, len(self._entries))
        elif self._editor.press(key, character):
            self._list()

    async def paste(self, text: str) -> None:
        self._editor.insert(say(text).strip().strip("'\"").replace("\n", " "))
        self._list()
