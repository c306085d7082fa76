"""An instrument's results over the years, each against its limit."""

from collections.abc import Sequence

from textual.app import ComposeResult
from textual.containers import VerticalScroll

from chromtui.messages import Msg, join
from procedures.paperwork.register.rows import Row, day_words
from procedures.paperwork.register.trends import LEGEND, Trend
from screens.shell.page import Page
from screens.shell.readout import Readout
from screens.text import BAD, CAUTION, Lines, ascii_only, columns, fit, line, plain

# What a line needs beside its bar, and the longest bar.
_FIGURES, _WIDEST = 56, 61


class HistoryPage(Page[None]):
    DEFAULT_CLASSES = "office"
    hint = LEGEND

    def __init__(self, rows: Sequence[Row], trends: Sequence[Trend]) -> None:
        super().__init__()
        self._rows, self._trends, last = rows, trends, rows[-1].session
        self.heading = Msg("History of {model} No. {serial}", model=last.model, serial=last.serial)

    def banner(self) -> tuple[object, object]:
        return self.heading, self._rows[-1].session.owner[:30]

    def body(self) -> ComposeResult:
        with VerticalScroll(classes="stop rest"):
            yield Readout(self._lines)

    def _lines(self, width: int) -> Lines:
        bar = min(width - _FIGURES, _WIDEST)
        lines = columns(
            [
                [day_words(row.session.day), row.session.instrument(), row.verdict_words(), row.session.number]
                for row in self._rows
            ]
        )
        plotted = iter(columns([point.cells(bar, ascii_only()) for trend in self._trends for point in trend.points]))
        several = len({trend.row.session.detector for trend in self._trends}) > 1
        for trend in self._trends:
            lines += [plain(""), plain(join(": ", [*[trend.row.session.detector_name] * several, trend.label]), "bold")]
            for point in trend.points:
                lines.append(line(next(plotted)))
                lines[-1].stylize(CAUTION if point.result.near else "" if point.result.passed else BAD)
        return [fit(each, width) for each in lines]
