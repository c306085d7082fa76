"""The kinds of step that a procedure file can list. A new kind is one module and one line here."""

from procedures.steps.accuracy import Accuracy
from procedures.steps.attenuator import Attenuator
from procedures.steps.base import Step
from procedures.steps.baseline import Baseline
from procedures.steps.carry_over import CarryOver
from procedures.steps.checklist import Checklist
from procedures.steps.conditions import Conditions
from procedures.steps.converter import Converter
from procedures.steps.detection import Detection, Sensitivity
from procedures.steps.injections import Injections
from procedures.steps.levels import Levels
from procedures.steps.limits import Limits
from procedures.steps.linearity import Linearity
from procedures.steps.peak_errors import PeakErrors
from procedures.steps.peak_figures import PeakFigures
from procedures.steps.retention_errors import RetentionErrors
from procedures.steps.set_points import SetPoints
from procedures.steps.software import Software
from procedures.steps.solution import ControlSolution
from procedures.steps.stability import Stability
from procedures.steps.wait import Settle, Wait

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
}
