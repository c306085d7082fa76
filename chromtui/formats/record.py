"""The recorder's own file: comments, one heading, and rows that may stop anywhere."""

import re
from collections.abc import Iterator
from dataclasses import replace

from chromtui.formats.cells import line_number
from chromtui.formats.model import Chromatogram
from chromtui.formats.rows import Rows
from chromtui.formats.source import TRUNCATED, Source, missing
from chromtui.formats.text import blocks, head_of
from chromtui.messages import Msg, UserError
from chromtui.trace import Trace

# Under the opening comments stands something else than our heading.
_RESAVED = re.compile(r"\A(?:#.*\n|\n)*+(?!time \(s\),signal[^,;\n]*\n).*\n")
_NUMBER = r"([-+]?\d+(?:\.\d*)?(?:e[-+]?\d+)?)"


def _parts(text: str) -> Iterator[str]:
    """Rows and lines of words in turn, beginning and ending with rows, which may be none."""
    at = 0
    # Looking for one letter is many times faster than a pattern for the whole line.
    while found := [place for letter in "#t" if (place := text.find(letter, at)) >= 0]:
        start, end = text.rfind("\n", 0, min(found)) + 1, text.index("\n", min(found)) + 1
        if not text.startswith(("# ", "#\n", "time (s),signal"), start):
            break
        yield from (text[at:start], text[start : end - 1])
        at = end
    yield text[at:]


def read(source: Source) -> list[Chromatogram]:
    rows, gaps = Rows(",", ".", 2, (0, 1)), []
    unit, line, torn, interrupted = None, 1, False, True
    if _RESAVED.search(head_of(source.path)[1][:4000]):
        text = Msg(
            "this record was saved again by another program: use the original, or delete the lines that begin with #"
        )
        raise UserError(text)
    for block in blocks(source.path):
        whole = block[: block.rfind("\n") + 1]
        if (torn and whole) or "\0" in whole:
            raise UserError(TRUNCATED, line_number(line + whole.partition("\0")[0].count("\n")))
        # A line with no end was being written when the power went.
        torn = torn or whole != block
        if re.fullmatch("# end: (complete|stopped)", block[len(whole) :]):
            whole = block + "\n"
        for at, part in enumerate(_parts(whole)):
            if at % 2 == 0:
                rows.feed(part, line)
            elif line == 1 and part.split()[3:] != ["1"]:
                text = Msg("the record is of a newer chromtui: update this one")
                raise UserError(text)
            elif part.startswith("time"):
                unit = part.partition("signal")[2].strip().removeprefix("(").removesuffix(")")
            elif part.startswith(("# gap:", "# overload:")):
                if not (found := re.match(rf"# \w+: {_NUMBER} {_NUMBER}(\s|$)", part)):
                    raise UserError(TRUNCATED, line_number(line))
                gaps.append((float(found[1]), float(found[2])))
            elif ending := re.match(r"#\s*end\s*(?::\s*(\S*)|$)", part):
                interrupted = ending[1] not in ("complete", "stopped")
            line = line + 1 if at % 2 else rows.line
    if unit is None:
        raise missing("time (s),signal")
    source.seconds("s")
    time, signal = rows.columns()
    channel = source.channel("signal", unit, time, signal)
    trace = Trace(time, signal, channel.unit, tuple(gaps), interrupted)
    return [Chromatogram("chromtui-record", (replace(channel, trace=trace),))]
