"""From outlines to figures, on the trace's own samples."""

from dataclasses import replace
from itertools import compress

import numpy as np

from chromtui.analysis import flags, riders, suitability
from chromtui.analysis.baseline import Baselines, curved_baselines, straight_baselines
from chromtui.analysis.bounds import Outliner, Outlines
from chromtui.analysis.cells import Cells
from chromtui.analysis.detection import find_bulges
from chromtui.analysis.dips import fill_dips
from chromtui.analysis.feet import Feet
from chromtui.analysis.peak import Peak
from chromtui.analysis.sampling import Indices, resolution, time_step
from chromtui.analysis.scales import Scale, fast_noise, find_scales
from chromtui.analysis.shape import measure_shapes, running_area
from chromtui.analysis.spikes import mend_spikes
from chromtui.trace import Array, Trace

# An area is flagged where its uncertainty is above this share of it.
UNCERTAIN = 0.05


class Integrator:
    """A trace, made ready for its peaks to be outlined and measured."""

    def __init__(self, trace: Trace, step: float = 0.0) -> None:
        """`step` is the converter's, where the trace no longer shows it."""
        self.trace, self.time, self.interval = trace, trace.time, time_step(trace.time)
        self.step = step or resolution(trace.signal)
        self.sigma = fast_noise(trace.signal, self.step)
        self.signal = mend_spikes(trace.time, trace.signal, self.sigma)
        # What filling the dips has added to it.
        self.added = np.zeros(len(self.time))
        # Peaks are outlined on evenly spaced samples.
        self.grid = self.time
        if np.ptp(np.diff(self.time)) > 0.05 * self.interval:
            count = min(round(trace.duration / self.interval) + 1, 2 * len(self.time))
            self.grid = np.linspace(self.time[0], self.time[-1], max(count, 9))

    def level(self) -> tuple[Cells, list[Scale], Array | None]:
        """Fill the dips. Returns the evenly spaced signal, its scales, and what was added to it."""
        even = self.signal if self.grid is self.time else np.interp(self.grid, self.time, self.signal)
        floor = max(1.5 * self.step, self.sigma, 1e-12 * float(np.abs(even).max()))
        cells, scales = Cells(even), find_scales(even, floor)
        if (filled := fill_dips(cells, scales)) is None:
            return cells, scales, None
        added = np.interp(self.time, self.grid, filled - even)
        self.signal, self.added = self.signal + added, self.added + added
        return Cells(filled), find_scales(filled, floor), filled - even

    def outline(self, records: int = 1, bent: bool = False) -> Outlines | None:
        """The mean of several `records` is outlined to suit each: its noise, and its ground if that is `bent`."""
        cells, scales, added = self.level()
        bulges = find_bulges(cells, scales)
        if added is not None:
            # Filling leaves seams.
            touched = Cells(np.sign(added)).mean(bulges.top - bulges.span, bulges.top + bulges.span + 1) > 1e-6
            bulges = bulges[~touched | (100 * bulges.size > added.max())]
        bulges = replace(bulges, limit=np.maximum(bulges.limit, 6 * self.sigma))
        scales = [scale._replace(noise=scale.noise * records**0.5) for scale in scales]
        return Outliner(cells, scales, bulges).outline(bent) if len(bulges) else None

    def measure(self, outlines: Outlines, grid: Array) -> list[Peak | None]:
        """A peak for each outline, or None where it holds none. `grid` has the times of the outlines' samples."""
        time, bulges = self.time, outlines.bulges
        clock, cells = Cells(time), Cells(self.signal)
        running = running_area(time, self.signal - self.signal[0])

        def own(index: Indices) -> Indices:
            return np.searchsorted(time[:-1], grid.take(index, mode="clip") - self.interval / 2)

        def integrated(feet: Feet) -> tuple[Indices, Baselines, Array]:
            bound, first, stop = own(feet.bound), own(feet.first), own(feet.stop - 1) + 1
            baselines = straight_baselines(clock, cells, first, stop)
            if len(rows := np.flatnonzero(outlines.curved & (stop[1] - first[0] > 3))):
                baselines[rows] = curved_baselines(clock, cells, first[:, rows], stop[:, rows]).baselines
            under = replace(baselines, level=baselines.level - self.signal[0]).area(*time[bound])
            return bound, baselines, running[bound[1]] - running[bound[0]] - under

        bound, baselines, gross = integrated(outlines.feet)
        top = np.clip(own(bulges.top), *bound)
        shapes = measure_shapes(clock, cells, baselines, top, bulges.span, bound, self.sigma)
        real = (gross > 0) & (bound[1] - bound[0] > 1) & ~(shapes.width <= 1.2 * self.interval)
        real &= shapes.height > bulges.limit
        real, shouldered = riders.absorb(bulges, shapes.height, gross, top, bound, real)
        area = riders.net_areas(gross, top, bound, real)

        spread = np.zeros(len(top))
        for other_bound, _, other in map(integrated, outlines.others):
            spread = np.maximum(spread, abs(other - riders.carried(area, gross, top, other_bound, real) - area))
        dips = np.flatnonzero(np.diff(self.added != 0, prepend=False, append=False)).reshape(-1, 2).T - [[0], [1]]
        if dips.size:
            # A dip that overlaps a peak has taken an unknown part of it.
            first, stop = top - bulges.span * 5 // 4, top + bulges.span * 5 // 4 + 1
            spread = np.maximum(spread, Cells(self.added).mean(first, stop) * (stop - first) * self.interval)
        noise = 2 * outlines.wobble * (time[bound[1]] - time[bound[0]])
        # The other areas differ by their own noise too, which must not count twice.
        uncertainty = np.hypot(np.maximum(spread - 1.5 * noise, 0), noise)

        ends = baselines(time[bound].T).T
        clipped = flags.clipped(self.trace, shapes, bound, self.sigma, self.step)
        fused = outlines.grouped & (shapes.edge > 0.01 * shapes.height + 4 * self.sigma)
        marks = {
            "clipped": clipped,
            "fused": fused | (shouldered & ~clipped),
            "truncated": flags.truncated(time, shapes, bound, ends, self.sigma),
            "gap": flags.gapped(self.trace, shapes, bound, self.interval),
        }
        # Any other flag says as much, and says why.
        marks["uncertain"] = (uncertainty > UNCERTAIN * area) & ~np.any(list(marks.values()), axis=0)

        rows = np.flatnonzero(real & (area > 0))
        rows = rows[np.argsort(shapes.retention[rows])]
        retention, height, width = shapes.retention[rows], shapes.height[rows], shapes.width[rows]
        figures = [retention, height, area[rows], width, *time[bound[:, rows]], *ends[:, rows]]
        further = [
            uncertainty[rows],
            suitability.symmetry(retention, shapes.at_twentieth[:, rows]),
            suitability.plates(retention, width),
            suitability.resolutions(retention, width),
            suitability.signal_to_noise(time, self.trace.signal, np.hstack([bound[:, rows], dips]), height, width),
            baselines.curve(time[bound[0], None])[rows, 0],
            baselines.rate[rows],
        ]
        table, raised = np.transpose(figures + further), np.transpose(list(marks.values()))[rows].tolist()
        known = table.astype(object)
        known[np.isnan(table)] = None
        peaks: list[Peak | None] = [None] * len(top)
        for at, row, each in zip(rows.tolist(), known.tolist(), raised, strict=True):
            row.insert(len(figures), tuple(compress(marks, each)))
            peaks[at] = Peak(*row)
        return peaks
