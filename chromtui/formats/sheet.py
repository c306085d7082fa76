"""A workbook that holds a table of peaks, or a signal against time."""

from chromtui.formats import plain
from chromtui.formats.model import Chromatogram
from chromtui.formats.results import read_grid
from chromtui.formats.source import Source
from chromtui.formats.tables import peak_grid
from chromtui.formats.workbook import sheets_of
from chromtui.messages import Msg, UserError


def read(source: Source) -> list[Chromatogram]:
    sheets = {name: rows for name, rows in sheets_of(source.path).items() if rows}
    if grid := peak_grid(sheets):
        return read_grid(source, grid)
    if len(sheets) != 1:
        text = Msg("the workbook has no table of injections, and a signal is read only from a workbook of one sheet")
        raise UserError(text)
    (rows,) = sheets.values()
    return [plain.read_pieces(source, iter(["".join("\t".join(row) + "\n" for row in rows)]))]
