"""Whether a series' figures agree with each other, and with the series before."""

from collections.abc import Sequence
from statistics import median

from chromtui.figures import Figure
from chromtui.messages import Msg
from chromtui.metrology.formulas import GAUSSIAN_AREA
from chromtui.metrology.statistics import within
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Field, stored
from procedures.definition.outcome import Judgement, Row
from procedures.definition.source import Figures
from procedures.doubts.magnitudes import asking, likely, name_of, weigh_all

# Retention over width at half height: from 50 plates, which no column is below, to 5.5 million, which none exceeds.
_SHARPNESS = (3, 1000)
# A bubble takes a part of a dose. A figure this many times off its neighbours was misread or mistyped.
_FAR = 3
# In seconds. A narrower peak is more likely a height and an area that were swapped.
_NARROWEST = 0.4


def check_cells(out: Judgement, fields: Sequence[Field], earlier: Sequence[Row]) -> None:
    """Each figure against its bounds and its column. A whole column that is off is one doubt, at its first cell."""
    rows = [row for row in out.rows if row.retained]
    for field in fields:
        cells = [
            (row, field.read(text), text) for row in rows if (text := row.injection.values.get(field.key)) is not None
        ]
        values = [value for _, value, _ in cells]
        # Of two that disagree, the first series tells which is off.
        if len(values) == 2:
            texts = [row.injection.values.get(field.key) for row in earlier if row.retained]
            values += [field.read(text) for text in texts[:1] if text]
        middle = median(values or [0])
        weighed = False
        for row, value, text in cells:
            number, typed = row.injection.number, not row.injection.has_chromatogram
            if len(values) > 1 and not within(value, (middle / _FAR, middle * _FAR)):
                others = field.shown(stored(float(f"{middle:.3g}"), field.base))
                said = Msg("Injection {n}: {what} is {value}, far from the others' {middle}.")(
                    n=number, what=name_of(field), value=field.shown(text), middle=others
                )
                mended = likely(field, text, (0.7 * middle, 1.4 * middle)) if typed else ""
                out.doubts.append(asking(Doubt("far-from-others", said, field.key, number), mended))
            elif not weighed:
                weighed = weigh_all(out, [field], {field.key: value}, {field.key: text} if typed else {}, number)


def width_of(means: Figures) -> float | None:
    """At half height, from the area and the height."""
    return means["area"] / means["height"] / GAUSSIAN_AREA if {"area", "height"} <= means.keys() else None


def check_shape(out: Judgement, means: Figures) -> None:
    if not (width := width_of(means) or means.get("width")):
        return
    text = Msg("By its figures the peak is {width} wide, {against}. Check the columns and their units.")(
        width=Figure(width, "s")
    )
    if "retention" in means and (width < _NARROWEST or not within(means["retention"] / width, _SHARPNESS)):
        against = Msg("at a retention time of {x}", x=Figure(means["retention"], "s"))
        out.doubt("peak-shape", text(against=against), "area")
    elif "width" in means and not within(means["width"] / width, (1 / _FAR, _FAR)):
        against = Msg("but its width is given as {x}", x=Figure(means["width"], "s"))
        out.doubt("peak-shape", text(against=against), "width")


def check_same_peak(out: Judgement, first: Figures, later: Figures, scale: float, shift: float) -> None:
    """`shift` is how far retention may move, in %, and still be the same peak's."""
    text = Msg("The peak's {what} is {times} of the first series'. Is it the same peak, in the same units?")
    for name, label, factor, near in (
        ("retention", Msg("retention time"), 1, (1 - shift / 100, 1 + shift / 100)),
        ("area", Msg("area"), scale, (0.5, 2)),
        ("height", Msg("height"), scale, (0.5, 2)),
        ("width", Msg("width"), 1, (0.5, 2)),
    ):
        if name in first and name in later and not within(ratio := later[name] * factor / first[name], near):
            out.doubt("other-peak", text(what=label, times=Figure(100 * ratio, "%")), name)
            return
