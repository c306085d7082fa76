"""What a file says of itself, against what the session says."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from chromtui.figures import exact, moment
from chromtui.messages import Msg, join, thaw
from chromtui.metrology.statistics import within
from procedures.definition.context import Context
from procedures.definition.doubt import Doubt
from procedures.definition.outcome import Judgement
from procedures.definition.source import Source

# The detectors that a file can name. A diode array is one kind of UV detector, and files do not tell them apart.
_FAMILIES = {"pda": "uv", **{name: name for name in ("fid", "tcd", "ecd", "fpd", "tid", "uv", "fld", "rid", "ms")}}


def near(by_file: datetime, stated: datetime) -> bool:
    """Whether a file's own time can be believed."""
    return abs(by_file.replace(tzinfo=None) - stated.replace(tzinfo=None)) < timedelta(days=2)


def _times(source: Source) -> list[datetime]:
    """Two where the file's date reads both ways."""
    details = source.details
    times = details.get("times") or [details.get("acquired") or source.written]
    return [datetime.fromisoformat(each) for each in times if each]


def _instrument(source: Source) -> str:
    return (source.details.get("instrument") or "").strip()


def check_files(
    context: Context, out: Judgement, sources: Sequence[Source], when: datetime | None, dose: float | None = None
) -> None:
    """One doubt of each kind, at the first file that earns it. `dose` is a liquid's volume."""
    found: dict[str, Msg] = {}
    ours, first = _FAMILIES.get(context.header.get("detector", "")), _first_instrument(context)
    for source in reversed([each for each in sources if each.origin == "file"]):
        details = source.details
        if ours and (theirs := details.get("detector")) and _FAMILIES.get(theirs, ours) != ours:
            found["file-detector"] = Msg(
                "A file is from the detector {got} (channel {channel}), and {wanted} is being verified."
            )(got=theirs.upper(), channel=details.get("channel", ""), wanted=context.detector.short)
        if when and (times := _times(source)) and not any(near(each, when) for each in times):
            found["file-date"] = Msg("A file says that it was recorded on {day}, and this work is dated {work}.")(
                day=join(" / ", (moment(each.date()) for each in times)), work=moment(when.date())
            )
        if dose and (volume := details.get("volume")) and not within(volume / dose, (0.95, 1.05)):
            found["file-volume"] = Msg("A file says that {got} was injected, and the dose is given as {wanted}.")(
                got=exact(volume * 1e3, "µL"), wanted=exact(dose * 1e3, "µL")
            )
        if _instrument(source) and _instrument(source).casefold() != first.casefold():
            found["file-instrument"] = Msg(
                "A file is from the instrument “{got}”, and an earlier one from “{wanted}”."
            )(got=_instrument(source), wanted=first)
    out.doubts += [Doubt(code, text) for code, text in sorted(found.items())]
    caveats = {each["en"]: each for source in sources if (each := source.details.get("caveat"))}
    out.warnings += map(thaw, caveats.values())


def check_written(out: Judgement, earliest: datetime) -> None:
    """Of watched files that state no time of their own. Their folder's clock may be wrong, so it is only a doubt."""
    sources = (
        row.injection.source for row in out.rows if row.retained and not row.injection.source.details.get("acquired")
    )
    written = min((datetime.fromisoformat(each.written) for each in sources if each.written), default=earliest)
    if written < earliest.replace(microsecond=0):
        text = Msg("A file may have been written as early as {at}, and the wait ran until {due}.")
        out.doubt("file-early", text(at=moment(written), due=moment(earliest)))


def check_grown(out: Judgement) -> None:
    if grown := [row.injection.number for row in out.rows if row.retained and row.injection.source.grown]:
        text = Msg("The watched file was begun before this series, so some of these injections may be old: {n}.")
        out.doubt("file-grown", text(n=join(", ", grown)))


def check_tables(out: Judgement) -> None:
    """A table never gains or loses a row in silence."""
    left = Msg("The table's {place} was left out: {why}.")
    taken = Msg("Injection {n} was taken from a table, but it may be none: {why}.")
    if edited := [row.injection.number for row in out.rows if row.retained and row.injection.source.edited]:
        text = Msg("Earlier rows of the watched table were changed, so these injections may only repeat them: {n}.")
        out.doubt("table-row", text(n=join(", ", edited)), "edited")
    for row in out.rows:
        number, details = row.injection.number, row.injection.source.details
        if row.retained and "unclear" in details:
            out.doubt("table-row", taken(n=number, why=thaw(details["unclear"])), injection=number)
        for n, other in enumerate(details.get("left_out", ()), 1):
            text = left(place=thaw(other["place"]), why=thaw(other["why"]))
            if other["unclear"]:
                out.doubt("table-row", text, f"left-out-{n}", number)
            else:
                out.warnings.append(text)


def _first_instrument(context: Context) -> str:
    """Data systems name an instrument as they please, so files are held against each other and not the header."""
    for step in context.plan:
        facts = context.facts.of(step)
        for source in (facts.source, *(each.source for each in facts.injections if not each.excluded)):
            if source.origin == "file" and _instrument(source):
                return _instrument(source)
    return ""
