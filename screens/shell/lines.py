"""More ways to word a line."""

from datetime import datetime

from chromtui.messages import Msg
from chromtui.store.clock import Stamp
from screens.text import FAINT, Lines, fit, line, plain


def clipped(lines: Lines, most: int, width: int) -> Lines:
    """No more than `most` lines; the help has the rest."""
    if len(lines) <= most:
        return lines
    last, more = lines[most - 1].copy(), plain(" … F1", FAINT)
    last.truncate(min(last.cell_len, width - more.cell_len))
    return [*lines[: most - 1], fit(line(last, more), width)]


def when(at: datetime) -> Msg:
    """A time by this computer's clock, with its day unless that is today."""
    local = at.astimezone()
    today = local.date() == Stamp.now().at.date()
    return Msg(*(f"{local:%H:%M}" if today else f"{local:{day} %H:%M}" for day in ("%Y-%m-%d", "%d.%m.%Y")))
