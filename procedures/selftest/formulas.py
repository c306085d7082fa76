"""The formulas, on published figures and on sums that can be done by hand."""

from collections.abc import Iterator
from functools import partial

from chromtui.figures import arithmetic, exact
from chromtui.messages import Msg, join
from chromtui.metrology import formulas, qualification, statistics
from chromtui.units import parse_quantity
from procedures.definition.characteristics import LABELS
from procedures.definition.fields import YES_NO
from procedures.selftest.trial import Section, Trial, figure

# The first set of F. J. Anscombe, "Graphs in Statistical Analysis", The American Statistician 27 (1973).
_X = (10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5)
_Y = (8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68)
_ANSCOMBE = Msg("{what} (Anscombe, 1973)")
# ISO 5725-2 table 5: the number of values, Grubbs' critical value, and its significance.
_GRUBBS = ((5, 1.715, 0.05), (10, 2.290, 0.05), (10, 2.482, 0.01))


def _of_the_line(name: str) -> float:
    return float(getattr(qualification.calibration(_X, _Y), name))


def _published() -> Iterator[Trial]:
    label = Msg("Standard deviation (NIST StRD, NumAcc1)")
    yield figure(label, lambda: statistics.deviation([10000001, 10000003, 10000002]), 1)
    for label, name, expected in (
        (Msg("Slope"), "slope", 0.5001),
        (Msg("Intercept"), "intercept", 3.0001),
        (Msg("Correlation"), "correlation", 0.8164),
    ):
        yield figure(_ANSCOMBE(what=label), partial(_of_the_line, name), expected, 0.01)
    for count, critical, significance in _GRUBBS:
        label = Msg("Grubbs' test, n = {n} (ISO 5725-2)", n=count)
        yield figure(label, partial(statistics.grubbs_probability, critical, count), significance, 1)
    label = Msg("Molar volume of a gas, cm³ (CODATA)")
    yield figure(label, lambda: 1 / formulas.gas_concentration(100, 1, 0, 101.325), 22413.96954)
    yield figure(Msg("760 mm Hg in kPa"), lambda: parse_quantity("760 mmHg", "kPa"), 101.325, 0.01)


def _by_hand() -> Iterator[Trial]:
    f, q, change = formulas, qualification, Msg("Change of signal")
    for label, sums, compute, expected in (
        (Msg("RSD"), "100·√(8/2)/50", lambda: statistics.rsd([48, 50, 52]), 4),
        (Msg("Split"), "1 + 45/5", lambda: f.split_ratio(45, 5), 10),
        (Msg("Mass injected"), "6·2/4", lambda: f.injected_mass(6, 2, 4), 3),
        (LABELS["detection_limit"], "2·3·10/(8·5)", lambda: f.detection_limit(3, 10, 8, 5), 1.5),
        (LABELS["sensitivity"], "1000·3/4", lambda: f.sensitivity(3, 4), 750),
        (change, "100·(100 − 80)/80", lambda: f.CHANGES["over-later"].of(100, 80), 25),
        (change, "100·(80 − 100)/100", lambda: f.CHANGES["rise"].of(100, 80), -20),
        (change, "100·(100 − 80)/100", lambda: f.CHANGES["fall"].of(100, 80), 20),
        (LABELS["attenuator_error"], "100·(51/50 − 1)", lambda: f.attenuator_error(51, 50), 2),
        (Msg("Relative error"), "100·(39 − 40)/40", lambda: f.relative_error(39, 40), -2.5),
        (Msg("Limit for a peak"), "0.2 + 200·1/400", lambda: f.peak_error_limit(1, 400), 0.7),
        (Msg("Limit for a time"), "0.2/10 + 0.1·5", lambda: f.retention_error_limit(10, 5), 0.52),
        (LABELS["linearity"], "4 − 2", lambda: statistics.largest_residual([0, 1, 2], [0, 4, 2]), 2),
        (Msg("Larger allowance"), "max(2; 1 %·300)", lambda: q.allowance(300, 2, 1), 3),
        (Msg("Flow by weighing"), "4/0.8/20", lambda: q.flow(q.delivered_volume(4, 0.8), 20), 0.25),
        (Msg("Gradient's step"), "100·(30 − 10)/(90 − 10)", lambda: q.share(30, 10, 90), 25),
        (Msg("Carry-over"), "100·2/800", lambda: q.carry_over(2, 800), 0.25),
    ):
        yield figure(join(": ", [label, arithmetic(sums)]), compute, expected)


def _comparisons() -> Iterator[Trial]:
    for value, expected in ((3, "yes"), (3.0001, "no")):
        what = Msg("{x} meets a limit of 3", x=exact(value))
        got = "yes" if statistics.at_most(value, 3) else "no"
        yield Trial(what, YES_NO[expected], YES_NO[got], got == expected)


def section() -> Section:
    return Section(Msg("Formulas"), [*_published(), *_by_hand(), *_comparisons()])
