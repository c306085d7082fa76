"""Readings taken after an amplifier or off a chart recorder. МИ 2402-97 formulas 1 to 9."""

from chromtui.figures import exact
from chromtui.messages import Msg
from procedures.definition.context import Context, Signal
from procedures.definition.fields import Field, Readings, Values, choice, number, peek, quantity
from procedures.definition.findings import Readout
from procedures.definition.outcome import Note
from procedures.definition.paper import Touch

_READOUT = choice(
    "readout",
    Msg("Figures are read"),
    {
        "digital": Msg("in the detector's unit"),
        "amplifier": Msg("at the amplifier's output"),
        "chart": Msg("off a chart recorder"),
    },
    default="digital",
    steers=True,
    attested=True,
)
_INPUT = Msg("Input at the range's top")


def fields(context: Context, values: Values) -> list[Field]:
    how = peek(_READOUT, values)
    if how not in ("amplifier", "chart"):
        return [_READOUT]
    if how == "chart":
        scale = quantity("chart.width", Msg("Width of the chart"), "mm", example="250")
    else:
        scale = quantity("amplifier.output", Msg("Output at the range's top"), "V", example="1")
    top = quantity("amplifier.input", _INPUT, *context.signal.units("height"), example="100")
    factor = number("amplifier.factor", Msg("Attenuation factor"), example="1")
    return [_READOUT, top, scale, factor]


def implied(values: dict[str, str]) -> dict[str, str]:
    how = next((name for name in ("chart", "amplifier") if any(key.startswith(f"{name}.") for key in values)), None)
    return {"readout": how, **values} if how else values


def raw_signal(context: Context, how: str) -> Signal:
    """What the figures are typed in."""
    return {"amplifier": Signal("V", "mV", {}), "chart": Signal("mm", "mm", {})}.get(how, context.signal)


def of(values: Readings) -> Readout:
    scale = values.get("chart.width") or values.get("amplifier.output")
    gain = values.get("amplifier.input", 1) * values.get("amplifier.factor", 1) / scale if scale else 1
    return Readout(values.get("readout", "digital"), gain, values.get("chart.speed"))


def notes(context: Context, values: Readings) -> list[Note]:
    if "amplifier.input" not in values:
        return []
    raw = raw_signal(context, of(values).how).unit
    text = Msg("Readings are multiplied by {input} · {factor} / {scale}.")
    scale = exact(values.get("chart.width") or values["amplifier.output"], raw)
    top = exact(values["amplifier.input"], context.signal.unit)
    return [Note(text(input=top, factor=exact(values["amplifier.factor"]), scale=scale))]


def touches(values: Readings) -> frozenset[Touch]:
    return frozenset(["converted"] if of(values).how != "digital" else [])
