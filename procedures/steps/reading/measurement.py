"""What passes between a step and the file or the recording that gives its figures."""

from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol

from chromtui.messages import Msg, UserError
from procedures.definition.context import Signal
from procedures.definition.fields import Readings, Values
from procedures.definition.source import Details

if TYPE_CHECKING:
    from chromtui.formats import Channel
    from chromtui.trace import Trace


class Recording(NamedTuple):
    """What the bench is to do for a step."""

    duration: float
    kind: Literal["runs", "staircase", "playback"] = "runs"
    levels: tuple[float, ...] = ()
    peaks: tuple[tuple[float, float, float], ...] = ()
    areas: bool = True


class Unusable(UserError):
    """A file that was read, but gives no figure. That leaves a verification incomplete; it is no bad input."""


class Measurement(NamedTuple):
    values: Values
    details: Details


class OpenedChannel(NamedTuple):
    # In the detector's unit.
    channel: "Channel"
    # What tells this injection from any other.
    identity: Details

    def whole_trace(self) -> "Trace":
        trace = self.channel.trace
        if trace is None:
            raise UserError(Msg("this file is a report and holds no signal"))
        if trace.interrupted:
            raise Unusable(Msg("The recording was interrupted. Repeat it."))
        return trace


class Readable(Protocol):
    """A file or a recording, as a step sees it."""

    def channel(self, signal: Signal, options: Readings) -> OpenedChannel: ...

    def text(self) -> str: ...
