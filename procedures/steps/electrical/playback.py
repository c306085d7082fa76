"""What the tests that play a chromatogram into a converter share. МультиХром 4.3."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

from chromtui.messages import Counted, Msg, UserError
from procedures.definition.context import Context
from procedures.definition.fields import Field, Readings, quantity, stored
from procedures.definition.outcome import Judgement
from procedures.definition.source import Details
from procedures.steps.base import Measured
from procedures.steps.reading import picking
from procedures.steps.reading.file_options import PLAYED, file_fields
from procedures.steps.reading.measurement import Readable, Unusable

PEAK, LIMIT = Msg("peak {n}"), Msg("Limit")
_OUR_INTEGRATION = Msg("chromtui integrated the recorded signal, so this tests the converter and not its own software.")


def listed(values: Sequence[float], unit: str) -> str:
    return "; ".join(stored(value, unit) for value in values)


def per_peak(key: str, label: Msg, unit: str, usual: Sequence[float] = (), **more: Any) -> Field:
    default = "; ".join(f"{value:.9g}" for value in usual)
    return quantity(key, label, unit, many=True, default=default, example="0.9; 0.45", **more)


class Playback(Measured):
    @abstractmethod
    def nominal_fields(self, context: Context) -> list[Field]: ...

    def options(self, context: Context) -> list[Field]:
        return [*self.nominal_fields(context), *file_fields(context.signal), picking.figures_option(), PLAYED]

    def tallest(
        self, context: Context, file: Readable, options: Readings, count: int, needed: tuple[str, ...]
    ) -> tuple[dict[str, list[float]], Details]:
        """The `needed` figures of the `count` tallest peaks in order of time, and whose figures they are."""
        from chromtui.analysis.peaks import integrate

        opened = file.channel(context.signal, options)
        vendors = picking.uses_vendors(opened.channel, options)
        peaks: Sequence[Any]
        if options.get(PLAYED.key) and not vendors:
            # A source on a serial line moves in steps, which detection would take for peaks of their own.
            reaches = ((at, 2.5 * width + 1) for at, _, width in self.recording(context).peaks)
            peaks = [integrate(opened.whole_trace(), at - reach, at + reach) for at, reach in reaches]
        else:
            peaks = opened.channel.peaks if vendors else picking.our_peaks(opened, options)
        chosen = sorted(sorted(peaks, key=lambda peak: -(peak.height or 0))[:count], key=lambda peak: peak.retention)
        if len(chosen) < count:
            text = Counted("{n} peak was found, and {m} are expected", "{n} peaks were found, and {m} are expected")
            raise Unusable(text(n=len(chosen), m=count))
        for peak in chosen:
            picking.refuse_spoilt(getattr(peak, "flags", ()))
        figures = [picking.figures_of(peak) for peak in chosen]
        if not all(name in each for each in figures for name in needed):
            raise UserError(Msg("the file's table lacks heights or areas"))
        columns = {name: [each[name] for each in figures] for name in needed}
        return columns, {"figures": "vendor" if vendors else "ours"}

    def note_integration(self, out: Judgement) -> None:
        if out.facts.source.details.get("figures") == "ours":
            out.note(_OUR_INTEGRATION)
