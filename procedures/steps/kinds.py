"""The kinds of step that a procedure file can list. A new kind is one module and one line here."""

from procedures.steps.base import Step
from procedures.steps.baseline.judging import Baseline
from procedures.steps.calculation.step import Calculation
from procedures.steps.electrical.attenuator import Attenuator
from procedures.steps.electrical.converter import Converter
from procedures.steps.electrical.linearity import Linearity
from procedures.steps.electrical.peak_errors import PeakErrors
from procedures.steps.electrical.retention_errors import RetentionErrors
from procedures.steps.preliminary.checklist import Checklist
from procedures.steps.preliminary.conditions import Conditions
from procedures.steps.preliminary.limits import Limits
from procedures.steps.preliminary.software import Software
from procedures.steps.qualification.accuracy import Accuracy
from procedures.steps.qualification.carry_over import CarryOver
from procedures.steps.qualification.levels import Levels
from procedures.steps.qualification.peak_figures import PeakFigures
from procedures.steps.qualification.set_points import SetPoints
from procedures.steps.series.detection import Detection, Sensitivity
from procedures.steps.series.first import Injections
from procedures.steps.series.second import Stability
from procedures.steps.solution.judging import ControlSolution
from procedures.steps.waits import Settle, Wait

KINDS: dict[str, type[Step]] = {
    "checklist": Checklist,
    "conditions": Conditions,
    "software": Software,
    "limits": Limits,
    "solution": ControlSolution,
    "settle": Settle,
    "baseline": Baseline,
    "injections": Injections,
    "detection": Detection,
    "sensitivity": Sensitivity,
    "wait": Wait,
    "stability": Stability,
    "attenuator": Attenuator,
    "accuracy": Accuracy,
    "converter": Converter,
    "linearity": Linearity,
    "test_peaks": PeakErrors,
    "retention": RetentionErrors,
    "set_points": SetPoints,
    "levels": Levels,
    "carry_over": CarryOver,
    "peak_figures": PeakFigures,
    "calculation": Calculation,
}
