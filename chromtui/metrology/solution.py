"""A control solution's concentration, its error as the documents compute it, and its uncertainty."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from chromtui.messages import Msg
from chromtui.metrology.glassware import Glass


class Weighing(NamedTuple):
    mass: float
    balance_error: float
    flask: Glass
    # 2 where the flask is weighed empty and full.
    readings: int = 1


class Dilution(NamedTuple):
    aliquot: float
    pipette: Glass
    flask: Glass

    @property
    def factor(self) -> float:
        return self.aliquot / self.flask.volume

    @property
    def limits(self) -> tuple[float, float]:
        """The pipette's and the flask's relative limits, %."""
        return 100 * self.pipette.tolerance / self.aliquot, 100 * self.flask.tolerance / self.flask.volume


class Contribution(NamedTuple):
    source: Msg
    # A relative limit in %, and what turns it into a standard uncertainty.
    limit: float
    divisor: float = math.sqrt(3)


@dataclass(frozen=True)
class Solution:
    # The certified value: a mass fraction in % where there is a weighing, else g/cm³.
    content: float
    content_error: float
    weighing: Weighing | None = None
    dilutions: tuple[Dilution, ...] = ()

    @property
    def concentration(self) -> float:
        """g/cm³. МП 12-251-2023 А.1 and А.2; СТБ 1287-2001 Б.1 and Б.3."""
        stock = self.content / 100 * self.weighing.mass / self.weighing.flask.volume if self.weighing else self.content
        return stock * math.prod(dilution.factor for dilution in self.dilutions)

    @property
    def budget(self) -> list[Contribution]:
        flask = Msg("Flask {name}")
        budget = [Contribution(Msg("Reference material"), self.content_error, 2)]
        if self.weighing:
            mass, balance_error, glass, readings = self.weighing
            budget.append(Contribution(Msg("Balance"), 100 * balance_error / mass * math.sqrt(readings)))
            budget.append(Contribution(flask(name=glass.name), 100 * glass.tolerance / glass.volume))
        for step in self.dilutions:
            budget.append(Contribution(Msg("Pipette {name}", name=step.pipette.name), step.limits[0]))
            budget.append(Contribution(flask(name=step.flask.name), step.limits[1]))
        return budget

    @property
    def error(self) -> float:
        """%. МП-820-2025 Б.1; СТБ 1287-2001 Б.4."""
        return math.hypot(*(part.limit for part in self.budget))

    @property
    def uncertainty(self) -> float:
        """Expanded, k = 2, %."""
        return 2 * math.hypot(*(part.limit / part.divisor for part in self.budget))
