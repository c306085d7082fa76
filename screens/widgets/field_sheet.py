"""Table-shaped fields as a sheet: lists side by side, or numbered groups as rows."""

import re
from collections.abc import Awaitable, Callable, Sequence
from itertools import groupby
from typing import NamedTuple

from chromtui.figures import headed
from chromtui.messages import Msg, UserError, say
from chromtui.units import find_unit
from procedures.definition.fields import LONGEST_LIST, Field, items
from screens.text import BAD, CAUTION
from screens.widgets.answers import Answers
from screens.widgets.cells import in_column, is_figure, pasted_cells, relabelled, with_unit
from screens.widgets.sheet import Cell, Grid, Sheet
from screens.widgets.units import ask_unit

# Stands for an empty cell inside a list, so that the rows below do not move up.
_HOLE = "?"
_GROUP = re.compile(r"(.+)\.(\d+)\.([^.]+)")


def _is_list(field: Field) -> bool:
    """A list of figures, unless it is a setting that is seldom touched."""
    example = next(iter(items(field.example or field.default)), "0")
    figures = field.unit or re.fullmatch(r"-?[\d.,]+(e-?\d+)?", example)
    return field.many and bool(figures) and not field.commas and not (field.optional and field.default)


def parts(fields: Sequence[Field]) -> list[tuple[str, list[Field]]]:
    """The fields in runs: each sheet with its name, and each other field alone with no name."""
    groups: dict[str, list[Field]] = {}
    for field in fields:
        if found := _GROUP.fullmatch(field.key):
            groups.setdefault(found[1], []).append(field)
    tabular = {name for name, members in groups.items() if _is_table(members)}

    def name(field: Field) -> str:
        found = _GROUP.fullmatch(field.key)
        if found and found[1] in tabular:
            return found[1]
        return "lists" if _is_list(field) else ""

    def sheet_of(field: Field) -> tuple[str, int | None]:
        """Lists of different fixed lengths are no columns of one table."""
        return name(field), field.length if name(field) == "lists" else None

    runs = [(key, list(run)) for (key, _), run in groupby(fields, sheet_of)]
    return [part for key, run in runs for part in ([(key, run)] if key else [("", [field]) for field in run])]


def _is_table(members: list[Field]) -> bool:
    rows = [[each.key.rpartition(".")[2] for each in row] for row in _rows(members)]
    return (
        all(row == rows[0] for row in rows)
        and (len(rows[0]) > 1 or members[0].row_label is not None)
        and not any(each.choices for each in members)
    )


def _rows(members: Sequence[Field]) -> list[list[Field]]:
    return [list(row) for _, row in groupby(members, lambda each: each.key.rpartition(".")[0])]


def _name(field: Field) -> str:
    return say(field.heading or field.label)


class Place(NamedTuple):
    field: Field
    # In the field's list, if it is one.
    item: int = 0


class FieldSheet(Sheet):
    def __init__(
        self, answers: Answers, name: str, fields: list[Field], changed: Callable[[], Awaitable[None]]
    ) -> None:
        super().__init__()
        self._answers, self.fields, self._changed = answers, fields, changed
        self.across = name != "lists"
        # What devices read is measured a row at a time.
        self.row_first = any(field.device for field in fields)
        self.column = next((n for n, place in enumerate(self._places()[0]) if not self._text(place)), 0)

    def _items(self, field: Field) -> list[str]:
        text = self._answers.values.get(field.key, "")
        return [each if each != _HOLE else "" for each in items(text)] if field.many else [text]

    def hole(self, field: Field) -> Msg | None:
        texts = self._items(field) if field.many else []
        return Msg("value {n} is empty", n=texts.index("") + 1) if "" in texts else None

    def _places(self) -> list[list[Place]]:
        if not self.across:
            # A list of no fixed length has a spare row at its end.
            lengths = (max(field.length or 0, len(self._items(field)) + (not field.length)) for field in self.fields)
            length = min(max(lengths), LONGEST_LIST)
            return [[Place(field, n) for field in self.fields] for n in range(length)]
        rows = _rows(self.fields)
        spans = [
            max(max(each.length or len(items(each.example)), len(self._items(each)), 1) for each in column)
            if column[0].many
            else 1
            for column in zip(*rows, strict=True)
        ]
        return [[Place(one, n) for one, span in zip(row, spans, strict=True) for n in range(span)] for row in rows]

    @property
    def field(self) -> Field:
        places = self._places()
        row = places[min(self.row, len(places) - 1)]
        return row[min(self.column, len(row) - 1)].field

    def _unit(self, column: int) -> str:
        field = self._places()[0][column].field
        return self._answers.typed.get(f"unit of {field.key}", field.unit) if field.unit else ""

    def _text(self, place: Place) -> str:
        return next(iter(self._items(place.field)[place.item :]), "")

    def _cell(self, place: Place, unit: str) -> Cell:
        text, key = self._text(place), place.field.key
        try:
            wrong = bool(text) and place.field.parse(text) is None
        except UserError:
            wrong = True
        if wrong or (not place.field.many and self._answers.complaint(key)):
            return Cell(in_column(text, unit), BAD, "!")
        doubted = not place.field.many and any(query.key == key for query in self._answers.queries)
        return Cell(in_column(text, unit), CAUTION * doubted, "?" * doubted)

    def grid(self) -> Grid:
        places = self._places()
        units = [self._unit(n) for n in range(len(places[0]))]
        headings = [
            headed(
                (f"{_name(field)} (1)" if not item else f"({item + 1})")
                if field.many and self.across
                else _name(field),
                unit,
            )
            for (field, item), unit in zip(places[0], units, strict=True)
        ]
        rows = [[self._cell(place, unit) for place, unit in zip(row, units, strict=True)] for row in places]
        labels = [(self.across and row[0].field.row_label) or number for number, row in enumerate(places, 1)]
        return Grid(headings, labels, rows)

    def _put(self, texts: Sequence[tuple[Place, str]]) -> None:
        lists: dict[str, list[str]] = {}
        for (field, item), text in texts:
            known = lists.setdefault(field.key, self._items(field))
            known += [""] * (item + 1 - len(known))
            known[item] = text.replace(";", " ")
        for known in lists.values():
            while known and not known[-1]:
                known.pop()
        self._answers.put({key: "; ".join(each or _HOLE for each in known) for key, known in lists.items()})

    def typed(self, row: int, column: int, text: str) -> None:
        places = self._places()
        # Emptying the last cell of a list takes its spare row away, under the cursor.
        place = places[row][column] if row < len(places) else Place(places[0][column].field, row)
        self._put([(place, with_unit(text, self._unit(column)))])

    async def entered(self) -> None:
        await self._changed()

    def known(self) -> list[str]:
        return self._answers.suggest(self.field)

    def take(self, text: str) -> None:
        """A device's reading, into the current cell; the next one is then ready for the next."""
        self.typed(self.row, self.column, text)
        self.redraw()
        self.submit()

    def moved(self) -> None:
        self.refresh_bindings()

    def show(self, key: str) -> None:
        """Go to the field's first cell that is wrong or empty."""
        cells = [(y, x) for y, row in enumerate(self._places()) for x, each in enumerate(row) if each.field.key == key]
        rows = self.grid().rows
        self.redraw()
        self.go(*next(((y, x) for y, x in cells if rows[y][x].mark or not rows[y][x].text), cells[0]))

    async def pasted(self, text: str) -> None:
        block, places = pasted_cells(text), self._places()
        width = len(places[0]) - self.column
        if not self.across and len(block) == 1 and (len(block[0]) > width or "\t" not in text):
            block = [[cell] for cell in block[0]]
        units = [self._unit(self.column + n) for n in range(width)]
        if block and not any(map(is_figure, block[0])):
            units = [
                _stated_unit(title) or unit for title, unit in zip([*block.pop(0), *[""] * width], units, strict=False)
            ]
        room = (len(places) if self.across else LONGEST_LIST) - self.row
        if len(block) > room or max(map(len, block), default=0) > width:
            complaint = Msg(
                "Pasted rows: {a}, columns: {b}. From this cell there is room for {c} and {d}. Nothing was taken."
            )
            raise UserError(complaint(a=len(block), b=max(map(len, block)), c=room, d=width))
        self._put(
            [
                (places[y][x] if self.across else Place(places[0][x].field, y), with_unit(cell, unit))
                for y, row in enumerate(block, self.row)
                for x, (cell, unit) in enumerate(zip(row, units, strict=False), self.column)
            ]
        )
        await self._changed()

    async def change_unit(self, column: int) -> None:
        places, old = self._places(), self._unit(column)
        first = places[0][column].field
        filled = [row[column] for row in places if self._text(row[column])]
        if new := await ask_unit(self.app, _name(first), old, bool(filled)):
            if new.relabel:
                self._put([(place, relabelled(self._text(place), old, new.name)) for place in filled])
            self._answers.put({f"unit of {first.key}": new.name})
            await self._changed()


def _stated_unit(title: str) -> str:
    """The unit in `Area, mV·s` or `Area [mV.s]`."""
    found = re.search(r"[,(\[]\s*([^,()\[\]]+?)\s*[)\]]?$", title)
    return found[1] if found and find_unit(found[1]) else ""
