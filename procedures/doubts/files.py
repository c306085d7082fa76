"""What a file says of itself, against what the session says."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import islice

from chromtui.figures import exact, moment
from chromtui.messages import Msg, join
from chromtui.metrology.statistics import within
from procedures.definition.context import Context
from procedures.definition.doubt import Doubt
from procedures.definition.outcome import Row
from procedures.definition.source import Source
from procedures.doubts.code import Code

# The detectors that a file can name. A diode array is one kind of UV detector, and files do not tell them apart.
_FAMILIES = {"pda": "uv", **{name: name for name in ("fid", "tcd", "ecd", "fpd", "tid", "uv", "fld", "rid", "ms")}}
_SAME_DATE = timedelta(days=2)
_SAME_DOSE = (0.95, 1.05)

FILE_DATE = Code("file-date", f"A file is dated {_SAME_DATE.days} days or more from the work.")
FILE_DETECTOR = Code("file-detector", "A file is from another kind of detector than the one being verified.")
FILE_INSTRUMENT = Code("file-instrument", "A file names another instrument than the session's first file does.")
FILE_VOLUME = Code("file-volume", "A file states another volume of injection than the dose that was entered.")
FILE_EARLY = Code("file-early", "A watched file that states no time was last written before the wait was over.")


def is_believable(by_file: datetime, stated: datetime) -> bool:
    """Whether a file's own time agrees with the time of the work."""
    return abs(by_file.replace(tzinfo=None) - stated.replace(tzinfo=None)) < _SAME_DATE


def against_the_session(
    context: Context, sources: Sequence[Source], when: datetime | None, dose: float | None = None
) -> Iterator[Doubt]:
    """One doubt of each kind, at the first file that earns it. `dose` is a liquid's volume."""
    files, first = [each for each in sources if each.origin == "file"], _first_instrument(context)
    for found in (
        (_other_date(each, when) for each in files),
        (_other_detector(each, context) for each in files),
        (_other_instrument(each, first) for each in files),
        (_other_volume(each, dose) for each in files),
    ):
        yield from islice(filter(None, found), 1)


def _other_date(source: Source, when: datetime | None) -> Doubt | None:
    # There are two where the file's date reads both ways.
    texts = source.details.get("times") or [source.details.get("acquired") or source.written]
    times = [datetime.fromisoformat(each) for each in texts if each]
    if not when or not times or any(is_believable(each, when) for each in times):
        return None
    text = Msg("A file says that it was recorded on {day}, and this work is dated {work}.")
    return FILE_DATE.doubt(text(day=join(" / ", (moment(each.date()) for each in times)), work=moment(when.date())))


def _other_detector(source: Source, context: Context) -> Doubt | None:
    ours, theirs = _FAMILIES.get(context.header.get("detector", "")), source.details.get("detector")
    if not ours or not theirs or _FAMILIES.get(theirs, ours) == ours:
        return None
    text = Msg("A file is from the detector {got} (channel {channel}), and {wanted} is being verified.")
    channel = source.details.get("channel", "")
    return FILE_DETECTOR.doubt(text(got=theirs.upper(), channel=channel, wanted=context.detector.short))


def _other_instrument(source: Source, first: str) -> Doubt | None:
    if _instrument(source).casefold() in ("", first.casefold()):
        return None
    text = Msg("A file is from the instrument “{got}”, and an earlier one from “{wanted}”.")
    return FILE_INSTRUMENT.doubt(text(got=_instrument(source), wanted=first))


def _other_volume(source: Source, dose: float | None) -> Doubt | None:
    volume = source.details.get("volume")
    if not dose or not volume or within(volume / dose, _SAME_DOSE):
        return None
    text = Msg("A file says that {got} was injected, and the dose is given as {wanted}.")
    return FILE_VOLUME.doubt(text(got=exact(volume * 1e3, "µL"), wanted=exact(dose * 1e3, "µL")))


def _instrument(source: Source) -> str:
    return (source.details.get("instrument") or "").strip()


def _first_instrument(context: Context) -> str:
    """Data systems name an instrument as they please, so files are held against each other and not the header."""
    for step in context.plan:
        facts = context.facts.of(step)
        for source in (facts.source, *(each.source for each in facts.injections if not each.excluded)):
            if source.origin == "file" and _instrument(source):
                return _instrument(source)
    return ""


def written_in_the_wait(rows: Sequence[Row], due: datetime) -> Iterator[Doubt]:
    """Of watched files that state no time of their own. Their folder's clock may be wrong, so it is only a doubt."""
    sources = (row.injection.source for row in rows if row.retained)
    untimed = (each for each in sources if each.written and not each.details.get("acquired"))
    written = min((datetime.fromisoformat(each.written) for each in untimed), default=due)
    if written < due.replace(microsecond=0):
        text = Msg("A file may have been written as early as {at}, and the wait ran until {due}.")
        yield FILE_EARLY.doubt(text(at=moment(written), due=moment(due)))
