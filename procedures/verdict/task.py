"""The part of the header that decides the list of operations."""

from chromtui.messages import Msg, join
from procedures.definition.fields import Field, Values, choice, peek, words, yes_no
from procedures.steps.procedure_file.procedure import Procedure

KINDS = {
    "periodic": Msg("periodic"),
    "initial": Msg("initial"),
    "after-repair": Msg("after repair"),
}


def task_fields(procedure: Procedure, values: Values) -> list[Field]:
    """What decides the list of operations."""
    names = {key: detector.name for key, detector in procedure.detectors.items()}
    single = len(names) == 1
    detector = choice("detector", Msg("Detector"), names, optional=single, default=next(iter(names)))
    kind = choice("kind", Msg("Kind of verification"), KINDS, default="periodic")
    fields = [kind] if single and "detector" not in values else [detector, kind]
    chosen = procedure.detectors[peek(detector, values) or detector.default]
    if chosen.models:
        models = {model.lower(): join("", [model]) for model in chosen.models}
        label = Msg("Detector's model")
        fields.append(choice("detector_model", label, models, attested=True, default=next(iter(models))))
    if chosen.other_units:
        names_of = {"V": Msg("volts"), "A": Msg("amperes")}
        units = {unit.lower(): names_of.get(unit, join("", [unit])) for unit in (chosen.unit, *chosen.other_units)}
        label = Msg("The software shows the signal in")
        fields.append(choice("signal_unit", label, units, attested=True, default=chosen.unit.lower()))
    if procedure.asks("measurement_method"):
        about = Msg(
            "Whether this instrument works by a certified measurement method. It decides which operations apply."
        )
        named = "yes" if values.get("measurement_method") else ""
        label = Msg("Is there a certified method?")
        fields.append(yes_no("has_method", label, attested=True, default=named, example="no", help=about))
        if peek(fields[-1], values):
            label = Msg("its name and number")
            fields.append(
                words("measurement_method", label, telling=True, help=about, remember="instrument", indented=True)
            )
    if procedure.asks("type_tests") and (peek(kind, values) == "initial" or "type_tests" in values):
        fields.append(yes_no("type_tests", Msg("Under periodic type tests"), attested=True))
    for key, name in procedure.modules.items():
        fields.append(yes_no(f"modules.{key}", Msg("Fitted: {module}", module=name)))
    return fields
