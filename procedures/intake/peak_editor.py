"""One injection's chromatogram, opened so that the operator can pick a peak or move its bounds."""

from dataclasses import replace
from typing import Any

from chromtui.analysis.control import suggest
from chromtui.analysis.peak import Peak
from chromtui.analysis.peaks import integrate
from procedures.definition.facts import Injection
from procedures.intake.injections import open_source
from procedures.session.session import Session
from procedures.steps.base import Series
from procedures.steps.reading import picking


class PeakEditor:
    def __init__(self, session: Session, step: Series, injection: Injection) -> None:
        opened, self._options = open_source(session, step, injection.source)
        self.trace, self._table = opened.channel.trace, opened.channel.peaks
        self.peaks: list[Any] = picking.candidates(opened, self._options) if self.trace else list(self._table)
        details = injection.source.details
        self.vendors = details.get("figures", self._options.get("figures")) == "vendor" or not self.trace
        # Set once the operator has moved a bound.
        self.manual: Peak | None = None
        if self.trace and details.get("manual"):
            self._integrate(details["baseline"][0], details["baseline"][2])
        used = details.get("ours") or details.get("vendor")
        guess = suggest(self.peaks)
        near = used["retention"] if used else self._options.get("peak") or (guess.retention if guess else 0)
        self.index = min(range(len(self.peaks)), key=lambda n: abs(self.peaks[n].retention - near), default=0)
        if "ours" in details and self.peaks and not self.manual:
            # As the series' rule left it, so that the editor and the sheet agree.
            start, base_start, end, base_end = details["baseline"]
            bounds = {"start": start, "base_start": base_start, "end": end, "base_end": base_end}
            self.peaks[self.index] = replace(self.peaks[self.index], **details["ours"], **bounds)

    @property
    def peak(self) -> Any:
        return self.manual or (self.peaks[self.index] if self.peaks else None)

    def figures(self) -> dict[str, dict[str, float]]:
        """Ours and the vendor's, where each exists."""
        theirs = self.peak and picking.same_peak(self._table, self.peak.retention)
        found = {"ours": self.peak if self.trace else None, "vendor": theirs}
        return {whose: picking.figures_of(peak) for whose, peak in found.items() if peak}

    def step_peak(self, by: int) -> None:
        self.manual, self.index = None, max(0, min(self.index + by, len(self.peaks) - 1))

    def _integrate(self, start: float, end: float) -> None:
        assert self.trace
        self.manual = integrate(self.trace, start, end, self._options.get("negative", False))

    def move_bound(self, bound: str, seconds: float) -> None:
        """By at least one sample. With no peak found, the bounds start at the record's ends."""
        assert self.trace
        first, last = float(self.trace.time[0]), float(self.trace.time[-1])
        sample = self.trace.duration / (len(self.trace.time) - 1)
        bounds = {"start": self.peak.start, "end": self.peak.end} if self.peak else {"start": first, "end": last}
        bounds[bound] = min(max(bounds[bound] + max(abs(seconds), sample) * (1 if seconds > 0 else -1), first), last)
        if bounds["end"] - bounds["start"] > 4 * sample:
            self._integrate(bounds["start"], bounds["end"])

    def choice(self) -> dict[str, Any]:
        if self.manual:
            return {"start": self.manual.start, "end": self.manual.end, "figures": "ours"}
        return {
            "picked": self.peak.retention,
            "figures": "vendor" if self.vendors and "vendor" in self.figures() else "ours",
        }
