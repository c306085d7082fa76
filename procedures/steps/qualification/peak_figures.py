"""System suitability: the pharmacopoeias' figures of the control peak in a series."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Literal, NamedTuple

from chromtui.figures import Figure, arithmetic, from_to
from chromtui.messages import Msg, join
from procedures.definition.context import Context, NotYet
from procedures.definition.doubt import Doubt
from procedures.definition.fields import Bounds, Field, Values, choice, number, peek
from procedures.definition.findings import Replicates
from procedures.definition.mistakes import Mistake
from procedures.definition.outcome import Judgement, Table
from procedures.definition.result import Characteristic, Result, Side, Working, worst
from procedures.definition.rows import width_of
from procedures.doubts.coincidences import limit_copied
from procedures.doubts.odd_figures import peak_figure_unlike_ours
from procedures.steps.base import Step


class _Figure(NamedTuple):
    label: Msg
    formula: str
    example: str
    possible: tuple[float, float]
    usual: tuple[float, float]


_FIGURES = {
    "symmetry": _Figure(Msg("Symmetry factor"), "W5%/2f", "1.1", (0.5, 30), (0.6, 5)),
    "plates": _Figure(Msg("Theoretical plates"), "5.54·(t/W½)²", "8000", (5, 1e7), (200, 1e6)),
    "resolution": _Figure(Msg("Resolution"), "1.18·Δt/ΣW½", "4.5", (0.05, 1000), (0.5, 120)),
    "signal_to_noise": _Figure(Msg("Signal to noise"), "2H/h", "900", (0.5, 1e9), (3, 1e6)),
}
_FLOORS = ("plates", "resolution", "signal_to_noise")
_PEAKS = Msg("what chromatographic peaks are like")
_SOURCE = choice(
    "figures",
    Msg("The figures are"),
    {"files": Msg("from the chromatograms"), "typed": Msg("typed")},
    default="files",
)


def _measured(limit: str) -> str:
    return limit.removeprefix("least_")


def _characteristic(limit: str) -> Characteristic:
    name = _measured(limit)
    side: Side = "at-most" if limit == "symmetry" else "at-least"
    ideal = 1 if name == "symmetry" else None
    return Characteristic(name, _FIGURES[name].label, "", side, optional=True, limit_name=limit, ideal=ideal)


# Symmetry has a limit on either side.
_CHARACTERISTICS = [_characteristic(limit) for limit in ("symmetry", "least_symmetry", *_FLOORS)]


class PeakFigures(Step):
    # As the pharmacopoeias have it, or the height over the noise's whole range.
    signal_to_noise: Literal["2H/h", "H/h"] = "2H/h"

    grounds = ("conditions", "injections")
    faults = ("tailing",)

    def mistakes(self) -> Iterator[Mistake]:
        yield from super().mistakes()
        if not self.allowed.get("least_symmetry", 0) < 1 < self.allowed.get("symmetry", 2):
            yield Mistake("limits", Msg("needed: least_symmetry < 1 < symmetry"))

    def _formula(self, name: str) -> str:
        return self.signal_to_noise if name == "signal_to_noise" else _FIGURES[name].formula

    def characteristics(self) -> list[Characteristic]:
        return _CHARACTERISTICS

    def limits(self, context: Context) -> list[Result]:
        """Symmetry is one result, whichever of its limits it is held to."""
        both = {"least_symmetry", "symmetry"} <= self.allowed.keys()
        return [each for each in super().limits(context) if not (both and each.of.limit_key == "least_symmetry")]

    @property
    def _wanted(self) -> list[str]:
        return [name for name in _FIGURES if name in map(_measured, self.allowed)]

    def _shapes(self, context: Context) -> dict[int, dict[str, float]]:
        """By injection, where every retained one has a chromatogram."""
        series = context.found(self.id, Replicates)
        kept = [row.injection for row in series.rows if row.retained] if series else []
        shapes = {each.number: each.source.details.get("shape", {}) for each in kept}
        if not all(shapes.values()):
            return {}
        # The analysis gives 2H/h.
        halved = {"signal_to_noise"} if self.signal_to_noise == "H/h" else set()
        return {n: {name: x / 2 if name in halved else x for name, x in shape.items()} for n, shape in shapes.items()}

    def _in_files(self, context: Context) -> list[str]:
        shapes = self._shapes(context).values()
        return [name for name in self._wanted if shapes and all(name in shape for shape in shapes)]

    def fields(self, context: Context, values: Values) -> list[Field]:
        known = self._in_files(context)
        source = [_SOURCE] if known or _SOURCE.key in values else []
        about = Msg("As the instrument's software gives it, by {formula}: the worst of the series.")
        return source + [
            number(
                name,
                label,
                example=example,
                help=about(formula=self._formula(name)),
                bounds=Bounds(possible, usual, _PEAKS),
            )
            for name, (label, _, example, possible, usual) in _FIGURES.items()
            if name in self._wanted and (name not in known or peek(_SOURCE, values) == "typed")
        ]

    def from_record(self, context: Context, values: dict[str, str]) -> dict[str, str]:
        known = self._in_files(context)
        return {_SOURCE.key: "typed" if values.keys() & set(known) else "files"} | values if known else values

    def sample(self, context: Context, field: Field) -> str:
        if field.key == "plates" and (plates := self._plates(context)):
            return f"{plates:.0f}"
        return f"{2.3 * self.allowed[field.key]:g}" if field.key in _FLOORS else super().sample(context, field)

    def simulated(self, context: Context, step: Step, usual: Mapping[str, float]) -> Mapping[str, float]:
        """A peak narrow and high enough for the limits, or one that misses the first of them."""
        series = (context.source(step.id, "injections") or step.id) if step.as_series else None
        if series not in context.plan[self.id].sources:
            return {}
        allowed, retention, width = self.allowed, usual["retention"], usual["width"]
        broadest = {
            "plates": retention * (5.54 / allowed.get("plates", 1)) ** 0.5,
            # The simulated solvent comes at a quarter of the time, and is as wide or narrower.
            "resolution": 0.44 * retention / allowed.get("resolution", 1),
        }
        width, symmetry = min(width, *(0.6 * each for each in broadest.values())), 1.0
        symmetry += 0.3 * min(allowed.get("symmetry", 2) - 1, 0.6)
        area = max(
            usual["area"],
            (10 if self.signal_to_noise == "H/h" else 5) * allowed.get("signal_to_noise", 0) * usual["noise"] * width,
        )
        if self.faulty(context):
            if (name := self._wanted[0]) == "symmetry":
                symmetry = 1.3 * allowed[name] if name in allowed else 0.85 * allowed["least_symmetry"]
            elif name in broadest:
                width = 1.8 * broadest[name]
            else:
                area = 0.25 * allowed[name] * usual["noise"] * width
        return {"width": width, "area": area, "tail": 1 - 1 / (2 * symmetry)}

    def _plates(self, context: Context) -> float:
        """By the series' own figures, or 0."""
        means = context.means(self.id)
        width = means.get("width") or width_of(means)
        return 5.54 * (means["retention"] / width) ** 2 if width and "retention" in means else 0

    def judge(self, context: Context, out: Judgement) -> None:
        if not context.found(self.id, Replicates):
            raise NotYet
        shapes = self._shapes(context)
        taken = [name for name in self._wanted if name not in out.values]
        for name in self._wanted:
            found = {n: shape[name] for n, shape in shapes.items()} if name in taken else {0: out.values[name]}
            out.results.append(self._worst(context, name, found))
        if {"least_symmetry", "symmetry"} <= self.allowed.keys():
            text = Msg("The symmetry factor must be {range}.")
            out.note(text(range=from_to((self.allowed["least_symmetry"], self.allowed["symmetry"]), "")))
        out.doubts += [] if out.doubts else islice(self._doubts(context, out), 1)
        if taken:
            rows = [[n, *(Figure(shape[name]) for name in taken)] for n, shape in shapes.items()]
            out.tables.append(Table(self.title, ["№", *(_FIGURES[name].label for name in taken)], rows))
        if typed := [_FIGURES[name].label for name in self._wanted if name not in taken]:
            text = Msg("Typed from the instrument's software: {names}.")
            out.note(text(names=join("; ", typed)))

    def _worst(self, context: Context, name: str, by_injection: dict[int, float]) -> Result:
        """Of the injections, and of symmetry's two limits. A typed figure is of injection 0."""
        working, injection = Working(arithmetic(self._formula(name))), Msg("injection {n}")
        return worst(
            self.hold(context, each, value, working=working, qualifier=injection(n=n) if n else None)
            for each in _CHARACTERISTICS
            if each.name == name and each.limit_key in self.allowed
            for n, value in by_injection.items()
        )

    def _doubts(self, context: Context, out: Judgement) -> Iterator[Doubt]:
        shapes = self._shapes(context).values()
        for name in (name for name in self._wanted if name in out.values):
            typed, ours = out.values[name], [shape[name] for shape in shapes if name in shape]
            if not ours and name == "plates" and self._plates(context):
                ours = [self._plates(context)]
            yield from peak_figure_unlike_ours(name, typed, ours, from_chromatograms=bool(shapes))
            yield from limit_copied(name, typed, (x for key, x in self.allowed.items() if _measured(key) == name))
