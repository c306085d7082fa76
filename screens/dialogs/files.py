"""Picking files: from the tree, or by typing a path, a part of a name or a pattern."""

import asyncio
import glob
import os
from collections.abc import Iterable, Sequence
from fnmatch import fnmatch
from itertools import islice
from pathlib import Path

from rich.style import Style
from rich.text import Text, TextType
from textual import events
from textual.app import ComposeResult
from textual.widgets import DirectoryTree, Input
from textual.widgets.directory_tree import DirEntry
from textual.widgets.tree import TreeNode

from chromtui.messages import Msg, UserError
from screens.shell.app import flow
from screens.shell.keys import bind, stepping
from screens.shell.page import Dialog
from screens.shell.readout import Readout
from screens.text import FAINT, GOOD, Lines, fit, line, plain
from screens.widgets.inputs import Line

_MOST_SHOWN = 2000


def _is_run(path: Path) -> bool:
    """One injection: a file, or the folder in which Agilent's software keeps one."""
    return path.suffix.lower() == ".d" or os.path.isfile(path)  # noqa: PTH113 (it never raises)


class _Tree(DirectoryTree, can_focus=False):
    ICON_NODE, ICON_NODE_EXPANDED, ICON_FILE = "+ ", "- ", "  "

    def __init__(self, folder: Path, marked: list[Path]) -> None:
        self.wanted, self._marked = "", marked
        super().__init__(folder)
        self.show_root, self.guide_depth = False, 2

    def filter_paths(self, paths: Iterable[Path]) -> Iterable[Path]:
        def shown(path: Path) -> bool:
            if path.parent != self.path or not self.wanted:
                return not path.name.startswith(".")
            return fnmatch(path.name.casefold(), self.wanted.casefold())

        return sorted(filter(shown, paths))[-_MOST_SHOWN:]

    def process_label(self, label: TextType) -> Text:
        return label if isinstance(label, Text) else plain(label)

    def render_label(self, node: TreeNode[DirEntry], base_style: Style, style: Style) -> Text:
        marked = node.data and node.data.path in self._marked
        return line(plain("*" if marked else " ", GOOD), super().render_label(node, base_style, style))

    @property
    def current(self) -> Path | None:
        node = self.cursor_node
        return node.data.path if node and node.data and not node.is_root else None


class FilePicker(Dialog[list[Path]]):
    DEFAULT_CLASSES = "large"
    BINDINGS = [
        *stepping(10),
        bind("tab", "mark", Msg("mark")),
        bind("right", "unfold", Msg("look inside"), "→", first=True),
        bind("backspace,left", "parent", Msg("folder up"), "←", first=True),
    ]

    heading = Msg("Choose a file")
    # The next file is usually beside the last.
    folder = Path.cwd()
    hint = Msg("Pick from the tree, or type a path, a part of a name or a pattern.")

    def __init__(self, many: bool = False) -> None:
        super().__init__()
        self._many, self._empty = many, False
        self._marked: list[Path] = []
        self._typed, self._listed = "", ("", Path())

    def body(self) -> ComposeResult:
        yield Readout(self._where)
        yield Line(self._typed)
        yield _Tree(FilePicker.folder, self._marked)

    def help(self) -> Sequence[object]:
        several = Msg(
            "For several injections, mark their files or .D folders with Tab, or type a pattern such as *.D. "
            "A table of injections is read too."
        )
        kept = Msg("A file is known by what it holds, whatever its name. The session keeps its own copy.")
        return [self.hint, self._many and several, kept]

    def _where(self, width: int) -> Lines:
        count: object = Msg("marked: {n}", n=len(self._marked)) if self._marked else ""
        count = Msg("nothing here") if self._empty else count
        return [
            fit(line(plain(str(self.query_one(_Tree).path)[-width + 16 :], FAINT), "  ", plain(count, GOOD)), width)
        ]

    def _path(self) -> Path:
        return FilePicker.folder / os.path.expanduser(self._typed)  # noqa: PTH111 (it never raises)

    async def _list(self) -> None:
        """The tree shows the deepest folder that is typed in full, filtered by the name after it."""
        if self._listed == (self._typed, FilePicker.folder):
            return
        self._listed, tree = (self._typed, FilePicker.folder), self.query_one(_Tree)
        folder, name = (self._path(), "") if self._typed[-1:] in ("", "/") else (self._path().parent, self._path().name)
        while glob.has_magic(str(folder).removeprefix(str(FilePicker.folder))) and not folder.is_dir():
            folder, name = folder.parent, folder.name
        tree.wanted = name and (name if "*" in name or "?" in name else f"*{glob.escape(name)}*")
        # The tree lists a link's target, and the filter must know its own folder among those.
        tree.set_reactive(DirectoryTree.path, Path(os.path.realpath(folder)))
        await tree.watch_path()
        tree.cursor_line, self._empty = 0, not tree.root.children
        self.restate()

    async def opened(self) -> None:
        await super().opened()
        self._listed = "", Path()
        self.app.act(self._list)

    def on_input_changed(self, event: Input.Changed) -> None:
        self._typed = event.value.strip()
        # In a burst only the last state is worth listing, and whatever needs the tree lists it first.
        if self.app.gate.turns.empty():
            self.app.act(self._list)

    def on_paste(self, event: events.Paste) -> None:
        self.query_one(Line).take(event.text.strip().strip("'\"").replace("\n", " "))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return self._many if action == "mark" else action not in ("parent", "unfold") or not self._typed

    @flow
    async def action_step(self, by: int) -> None:
        await self._list()
        tree = self.query_one(_Tree)
        tree.cursor_line = max(tree.cursor_line + by, 0)
        tree.scroll_to_line(tree.cursor_line, animate=False)

    @flow
    async def action_mark(self) -> None:
        await self._list()
        tree = self.query_one(_Tree)
        if (path := tree.current) and _is_run(path) and tree.cursor_node:
            self._marked.remove(path) if path in self._marked else self._marked.append(path)
            tree.cursor_node.refresh()
            self.restate()
        tree.action_cursor_down()

    def action_unfold(self) -> None:
        if node := self.query_one(_Tree).cursor_node:
            node.toggle()

    @flow
    async def action_parent(self) -> None:
        await self._enter_folder(FilePicker.folder.parent)

    async def _enter_folder(self, folder: Path) -> None:
        FilePicker.folder, self._typed = folder.resolve(), ""
        self.query_one(Line).hold("")
        await self._list()

    def _matches(self) -> list[Path]:
        if os.path.exists(self._path()) or not any(mark in self._typed for mark in "*?"):  # noqa: PTH110
            return []
        found = glob.iglob(os.path.expanduser(self._typed), root_dir=FilePicker.folder)  # noqa: PTH111, PTH207
        return sorted(filter(_is_run, (FilePicker.folder / name for name in islice(found, _MOST_SHOWN))))

    def _take(self, paths: list[Path]) -> None:
        FilePicker.folder = paths[0].parent.parent if _is_run(paths[0].parent) else paths[0].parent
        self.close(paths)

    @flow
    async def on_input_submitted(self) -> None:
        matches = await asyncio.to_thread(self._matches) if self._many else []
        if self._marked or matches:
            self._take(self._marked or matches)
            return
        whole = self._typed and not self._typed.endswith("/") and os.path.exists(self._path())  # noqa: PTH110
        if not whole:
            await self._list()
        path = self._path() if whole else self.query_one(_Tree).current
        if not path:
            raise UserError(Msg("no such file or folder"), self._typed)
        self._take([path]) if _is_run(path) else await self._enter_folder(path)

    def on_directory_tree_file_selected(self, event: DirectoryTree.FileSelected) -> None:
        """A click."""
        self._take([*dict.fromkeys([*self._marked, event.path])])
