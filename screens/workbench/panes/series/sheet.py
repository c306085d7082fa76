"""A series as a sheet. A row goes into the journal as soon as it is whole; until then it is a draft."""

from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from statistics import fmean

from chromtui.figures import Figure, handy_unit, headed
from chromtui.messages import Msg, UserError, Wording, join
from chromtui.metrology.statistics import rsd
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Field, Values, parse
from procedures.definition.outcome import Row
from procedures.definition.rows import SYMBOLS
from procedures.intake import series_work
from procedures.steps.base import Series
from screens.dialogs.form import with_reason
from screens.drafts import keep_draft, load_draft
from screens.text import BAD, CAUTION, FAINT, plain
from screens.widgets.cells import in_column, relabelled, with_unit
from screens.widgets.sheet import Cell, Grid, Sheet
from screens.widgets.units import ask_unit
from screens.workbench.desk import Desk
from screens.workbench.panes.peak import edit_peak

MARKS = {
    "?": Msg("doubtful"),
    "??": Msg("outlier"),
    "x": Msg("excluded"),
    "!": Msg("needs you"),
    "m": Msg("bounds set by hand"),
}
_SUSPECT = {"straggler": "?", "outlier": "??"}
_FROM_A_TRACE = Msg("This figure comes from the chromatogram. Enter opens its peak.")
_CLOSED = Msg("The session is closed.")


def _is_from_a_trace(row: Row) -> bool:
    """Its figures come from a chromatogram, or would have if a peak had been found."""
    return row.injection.has_chromatogram or bool(row.injection.source.fault)


def _is_mistyped(row: Row | None, field: Field, text: str) -> bool:
    """A draft may have gaps, but a row of the journal may not lose a required figure."""
    erased = row is not None and not text and not field.optional
    return erased or bool(parse([field], {field.key: text}).errors)


def _is_about(doubt: Doubt, index: int, field: Field) -> bool:
    return doubt.injection == index + 1 and doubt.key == field.key


def _row_mark(row: Row) -> str:
    if row.injection.excluded:
        return "x"
    if row.injection.source.fault:
        return "!"
    return "m" if row.injection.source.details.get("manual") else ""


class SeriesSheet(Sheet):
    def __init__(
        self,
        desk: Desk,
        step: Series,
        takes_rows: Callable[[], bool],
        on_move: Callable[[], None],
        on_paste: Callable[[str], Awaitable[None]],
    ) -> None:
        self._desk, self._session, self._step = desk, desk.session, step
        self._takes_rows, self._on_move, self._paste = takes_rows, on_move, on_paste
        self._path = desk.draft(step, "sheet", ["repeat"])
        self._settings: dict[str, str] = {}
        # Rows that are not whole yet, and what was typed over the journal's rows, by number.
        self.pending: list[dict[str, str]] = []
        self._mended: dict[int, dict[str, str]] = {}
        self._load()
        super().__init__(row=len(self.rows))

    def _load(self) -> None:
        for name, text in load_draft(self._path).items():
            kind, number, key = [*name.split(" "), "", ""][:3]
            if kind == "new" and number.isdigit() and int(number) < self._step.most:
                self.pending += [{} for _ in range(int(number) + 1 - len(self.pending))]
                self.pending[int(number)][key] = text
            elif kind == "mended" and number.isdigit():
                self._mended.setdefault(int(number), {})[key] = text
            else:
                self._settings[name] = text

    def _keep(self) -> None:
        rows = [
            *(("new", *each) for each in enumerate(self.pending)),
            *(("mended", *each) for each in self._mended.items()),
        ]
        typed = {f"{kind} {n} {key}": text for kind, n, row in rows for key, text in row.items()}
        keep_draft(self._path, self._settings | typed)

    @property
    def rows(self) -> list[Row]:
        return self._session.outcome(self._step).rows

    @property
    def current(self) -> Row | None:
        """The injection under the cursor, or the last one where the cursor is below them."""
        return self.rows[min(self.row, len(self.rows) - 1)] if self.rows else None

    @property
    def all_fields(self) -> list[Field]:
        return self._step.row_fields(self._session.context)

    @property
    def fields(self) -> list[Field]:
        """Only what is judged is asked for, so that a long series is quick to type."""
        typed = [*self.pending, *(row.injection.values for row in self.rows if not row.injection.has_chromatogram)]
        used = {key for values in typed for key in values}
        used |= {"retention" for row in self.rows if row.injection.has_chromatogram}
        return [each for each in self.all_fields if not each.optional or each.key in used or "all" in self._settings]

    def show_all(self) -> None:
        self._settings["all"] = "yes"
        self._keep()

    def unit(self, field: Field) -> str:
        if chosen := self._settings.get(f"unit.{field.key}"):
            return chosen
        traced = (row.injection.values for row in self.rows if row.injection.has_chromatogram)
        measured = next((values[field.key] for values in traced if field.key in values), "")
        if measured and field.key in ("height", "area"):
            return handy_unit(field.parse(measured), measured.partition(" ")[2])
        return field.unit

    def _values(self, index: int) -> Values:
        rows = self.rows
        if index < len(rows):
            return {**rows[index].injection.values, **self._mended.get(index + 1, {})}
        return self.pending[index - len(rows)] if index - len(rows) < len(self.pending) else {}

    def _row(self, index: int) -> Row | None:
        """The journal's row at this place. Those below the last are drafts."""
        return self.rows[index] if index < len(self.rows) else None

    def _cell(self, index: int, field: Field, unit: str) -> Cell:
        row, text = self._row(index), self._values(index).get(field.key, "")
        traced = row is not None and _is_from_a_trace(row)
        shown, locked = in_column(text, unit, "#.5g" if traced else ".7g"), self._why_locked(traced)
        if row and row.injection.excluded:
            return Cell(shown, f"{FAINT} strike", "", locked)
        if self._is_impossible(index, field) or (not traced and _is_mistyped(row, field, text)):
            return Cell(shown, BAD, "!", locked)
        mark = self._doubt_mark(index, field)
        return Cell(shown, CAUTION if mark else "", mark, locked)

    def _why_locked(self, traced: bool) -> Msg | None:
        if not self._session.facts.is_open:
            return _CLOSED
        return _FROM_A_TRACE if traced else None

    def _is_impossible(self, index: int, field: Field) -> bool:
        return any(_is_about(each, index, field) for each in self._session.outcome(self._step).impossible)

    def _doubt_mark(self, index: int, field: Field) -> str:
        """What Grubbs' test says of a figure goes before any other doubt about it."""
        row = self._row(index)
        if row and row.parameter == field.key and row.suspicion in _SUSPECT:
            return _SUSPECT[row.suspicion]
        doubts = self._session.outcome(self._step).doubts
        return "?" if any(_is_about(each, index, field) and not each.confirmed for each in doubts) else ""

    def _label(self, index: int) -> object:
        if not (row := self._row(index)):
            return plain(index + 1, FAINT)
        mark = _row_mark(row)
        return plain(f"{index + 1} {mark}".strip(), BAD if mark == "!" else "")

    def _figures(self, field: Field, unit: str) -> list[float]:
        figures, rows = [], self.rows
        for index in range(len(rows) + len(self.pending)):
            if index >= len(rows) or not rows[index].injection.excluded:
                with suppress(UserError):
                    figures.append(field.parse(self._values(index).get(field.key, "")) / field.parse(f"1 {unit}"))
        return figures

    def grid(self) -> Grid:
        rows, columns = self.rows, [(field, self.unit(field)) for field in self.fields]
        room = self._takes_rows() and sum(row.retained for row in rows) + len(self.pending) < self._step.most
        count = len(rows) + len(self.pending) + room
        figures = [self._figures(*column) for column in columns]
        return Grid(
            [headed(SYMBOLS[field.key], unit) for field, unit in columns],
            [self._label(n) for n in range(count)],
            [[self._cell(n, *column) for column in columns] for n in range(count)],
            [
                [Msg("mean"), *(Figure(fmean(each), digits=5) if each else "" for each in figures)],
                [Msg("RSD, %"), *(Figure(rsd(each)) if each[1:] else "" for each in figures)],
            ],
        )

    @property
    def hint(self) -> object:
        field = self.fields[min(self.column, len(self.fields) - 1)]
        text = self._values(self.row).get(field.key)
        error = parse([field], {field.key: text}).errors.get(field.key) if text else None
        return join(": ", [field.label, error]) if error else self.cell.locked or field.label

    def legend(self) -> list[object]:
        """What the marks mean. Only those that are in the sheet are explained."""
        used = {cell.mark for row in self._grid.rows for cell in row}
        used |= {_row_mark(row) for row in self.rows}
        return [join(" ", [mark, name]) for mark, name in MARKS.items() if mark in used]

    def put(self, index: int, key: str, text: str) -> None:
        if (new := index - len(self.rows)) < 0:
            self._mended.setdefault(index + 1, {})[key] = text
        else:
            self.pending += [{} for _ in range(new + 1 - len(self.pending))]
            self.pending[new][key] = text
        self._keep()

    def typed(self, row: int, column: int, text: str) -> None:
        field = self.fields[column]
        self.put(row, field.key, with_unit(text, self.unit(field)))

    def column_of(self, key: str) -> int:
        return next((n for n, field in enumerate(self.fields) if field.key == key), 0)

    def worded(self, doubt: Doubt) -> object:
        """The correction that a doubt offers for a cell, if it does."""
        fields = (each for each in self.all_fields if each.key == doubt.key and doubt.injection and doubt.correction)
        return next((field.shown(doubt.correction) for field in fields), "")

    async def correct(self, doubt: Doubt) -> None:
        self.put(doubt.injection - 1, doubt.key, doubt.correction)
        await self.entered()

    def _whole(self, index: int) -> Values | None:
        values = {key: text for key, text in self._values(index).items() if text}
        return None if parse(self.all_fields, values).complaints else values

    def unfinished(self) -> Wording | None:
        """Why the sheet holds more than the journal does. The cursor goes to the cell."""
        for index in [*(n - 1 for n in self._mended), *range(len(self.rows), len(self.rows) + len(self.pending))]:
            for column, field in enumerate(self.fields):
                if complaint := parse(self.all_fields, self._values(index)).complaints.get(field.key):
                    self.go(index, column)
                    text = Msg("Row {n}, {what}: {complaint}.")
                    return text(n=index + 1, what=field.label, complaint=complaint)
        unsaved = Msg("The last figures are not in the journal yet.")
        return unsaved if self.pending or self._mended else None

    async def entered(self) -> None:
        # A refusal must not stop the cursor, or the rest of a burst would be typed over this cell.
        await self.app.guarded(self._write)
        self._keep()
        await self._desk.update()

    async def _write(self) -> None:
        await self._withdraw_erased_row()
        await self._write_mended_rows()
        await self._write_new_rows()

    async def _withdraw_erased_row(self) -> None:
        """Erasing every figure of the last row takes that injection back."""
        last = len(self.rows)
        if last in self._mended and not any(self._values(last - 1).values()) and not self.pending:
            del self._mended[last]
            await self.app.work(series_work.withdraw_last, self._session, self._step)

    async def _write_mended_rows(self) -> None:
        """A row that is not whole after its mending stays a draft."""
        whole = {n: values for n in self._mended if n <= len(self.rows) and (values := self._whole(n - 1))}
        if changed := {n: values for n, values in whole.items() if values != self.rows[n - 1].injection.values}:
            await self._mend(changed)
        self._mended = {n: row for n, row in self._mended.items() if n not in whole and n <= len(self.rows)}

    async def _mend(self, rows: dict[int, Values]) -> None:
        mend = partial(series_work.put_rows, self._session, self._step, rows)
        if any(series_work.needs_reason_to_mend(self._session, self._step, number) for number in rows):
            await with_reason(self.app, Msg("Correction"), [self._step.title], mend)
        else:
            await self.app.work(mend)

    async def _write_new_rows(self) -> None:
        """Rows enter the journal in order, so one that is not whole holds back those below it."""
        self.pending = [row for row in self.pending if any(row.values())]
        new: list[Values] = []
        while len(new) < len(self.pending) and (values := self._whole(len(self.rows) + len(new))):
            new.append(values)
        if new:
            by_number = dict(enumerate(new, len(self.rows) + 1))
            await self.app.work(series_work.put_rows, self._session, self._step, by_number)
            self.pending = self.pending[len(new) :]

    def on_resize(self) -> None:
        """The mean stays right under the rows, and in view however many they are."""
        self.table.styles.max_height = max(self.size.height - 2, 2)
        self.call_after_refresh(self.call_after_refresh, self._follow)

    def take_focus(self) -> None:
        self.screen.set_focus(self.cursor)

    @property
    def is_in_use(self) -> bool:
        return self.screen.focused is self.cursor

    def moved(self) -> None:
        self._on_move()

    def submit(self) -> None:
        row = self.current
        if row and self.row < len(self.rows) and row.injection.has_chromatogram:
            self.app.act(partial(edit_peak, self._desk, self._step, row.injection))
        else:
            super().submit()

    async def pasted(self, text: str) -> None:
        await self._paste(text)

    async def change_unit(self, column: int) -> None:
        field = self.fields[column]
        grid, old = self.grid(), self.unit(field)
        typed = [n for n, row in enumerate(grid.rows) if row[column].text and not row[column].locked]
        if new := await ask_unit(self.app, field.label, old, bool(typed)):
            for index in typed if new.relabel else ():
                self.put(index, field.key, relabelled(self._values(index)[field.key], old, new.name))
            self._settings[f"unit.{field.key}"] = new.name
            await self.entered()
