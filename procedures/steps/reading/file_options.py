"""The options with which a chromatogram's file is read."""

from functools import partial

from chromtui.messages import Msg
from procedures.definition.context import Signal
from procedures.definition.fields import Field, choice, whole, words, yes_no
from procedures.definition.model import parse_scale

# A test chromatogram came from the bench's own source.
PLAYED = yes_no("played", Msg("Played by chromtui"), optional=True, default="no")


def file_fields(signal: Signal) -> list[Field]:
    only = Msg("Only for a file that does not state it.")
    time_units = {
        "": Msg("as the file states"),
        "s": Msg("seconds"),
        "min": Msg("minutes"),
    }
    several = Msg("A number from 1, or a name. Only for a file with several.")
    one = Msg("Only to take one of several.")
    other_unit = Msg("Only where the file is in another unit than the detector's.")
    scale = Msg("Scale of an analog output")
    read = partial(parse_scale, signal=signal.unit)
    return [
        words("channel", Msg("Channel"), optional=True, example="1", help=several),
        whole("injection", Msg("Injection in the file"), 1, 9999, optional=True, help=one),
        words("unit", Msg("Signal's unit"), optional=True, example=signal.shown, help=only),
        choice("time_unit", Msg("Time's unit"), time_units, optional=True, help=only),
        Field("scale", scale, read, optional=True, example=f"1 mV = 10 {signal.shown}", help=other_unit),
    ]
