"""Whether a peak's figures could be those of the peak that they stand for."""

from collections.abc import Iterator, Sequence

from chromtui.figures import Figure
from chromtui.messages import Msg
from chromtui.metrology.statistics import within
from procedures.definition.doubt import Doubt
from procedures.definition.outcome import Row
from procedures.definition.rows import of_injection, width_of
from procedures.definition.source import Figures
from procedures.doubts.code import Code

# Retention over width at half height: from 50 plates, which no column is below, to 5.5 million, which none exceeds.
_SHARPNESS = (3, 1000)
# In seconds. A narrower peak is more likely a height and an area that were swapped.
_NARROWEST = 0.4
# A width that is given may be this many times off the one that follows from the area and the height.
_WIDTHS_DIFFER = 3
# In %. A control peak's retention does not move further than this between two days.
_SAME_PEAK = 5
_SAME_SIZE = (0.5, 2)

PEAK_SHAPE = Code(
    "peak-shape",
    "The width that follows from a peak's area and height is over a third of its retention time, under a thousandth "
    f"of it, or {_WIDTHS_DIFFER} times off the width that is given.",
)
OTHER_PEAK = Code(
    "other-peak",
    f"The second series' retention time is {_SAME_PEAK} % off the first's, or its peak is twice as large or as small.",
)
UNCERTAIN = Code("uncertain", "A peak's area depends much on where its bounds are put.")
NOT_A_BLANK = Code("not-a-blank", "A blank's peak is over a tenth of the standard's.")
TOO_SMALL = Code("too-small", "A blank's peak would be under a tenth of the noise, so it could not have been measured.")


def uncertain_areas(rows: Sequence[Row]) -> Iterator[Doubt]:
    text = Msg("the area depends much on where the peak's bounds are put. Look at the peak.")
    for injection in (row.injection for row in rows if row.retained):
        if injection.is_ours and "uncertain" in injection.source.details.get("flags", ()):
            yield UNCERTAIN.doubt(of_injection(injection.number, text), "area", injection.number)


def odd_shape(means: Figures) -> Iterator[Doubt]:
    if not (width := width_of(means) or means.get("width")):
        return
    text = Msg(
        "By its figures the peak is {width} wide, {against}. Check the columns and their units.",
        width=Figure(width, "s"),
    )
    if "retention" in means and (width < _NARROWEST or not within(means["retention"] / width, _SHARPNESS)):
        against = Msg("at a retention time of {x}", x=Figure(means["retention"], "s"))
        yield PEAK_SHAPE.doubt(text(against=against), "area")
    elif "width" in means and not within(means["width"] / width, (1 / _WIDTHS_DIFFER, _WIDTHS_DIFFER)):
        against = Msg("but its width is given as {x}", x=Figure(means["width"], "s"))
        yield PEAK_SHAPE.doubt(text(against=against), "width")


def other_peak(first: Figures, later: Figures, scale: float, allowed_shift: float) -> Iterator[Doubt]:
    """`scale` brings the later series to the first's concentration, and its retention may change by so many %."""
    shift = max(_SAME_PEAK, 3 * allowed_shift) / 100
    text = Msg("The peak's {what} is {times} of the first series'. Is it the same peak, in the same units?")
    for name, label, factor, near in (
        ("retention", Msg("retention time"), 1, (1 - shift, 1 + shift)),
        ("area", Msg("area"), scale, _SAME_SIZE),
        ("height", Msg("height"), scale, _SAME_SIZE),
        ("width", Msg("width"), 1, _SAME_SIZE),
    ):
        if name in first and name in later and not within(ratio := later[name] * factor / first[name], near):
            yield OTHER_PEAK.doubt(text(what=label, times=Figure(100 * ratio, "%")), name)
            return


def odd_blank(key: str, blank: float, standard: float, limit: float, area_of_noise: float) -> Iterator[Doubt]:
    """`limit` is the carry-over's in %, and `area_of_noise` that of a peak as high as the baseline's noise."""
    if blank > max(0.1, limit / 10) * standard:
        yield NOT_A_BLANK.doubt(Msg("This is as large as a standard's peak. Is it really the blank?"), key)
    elif 0 < blank < max(1e-6 * standard, 0.1 * area_of_noise):
        yield TOO_SMALL.doubt(Msg("No peak this small could be measured. Check the unit, or enter 0."), key)
