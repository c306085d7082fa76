"""The formula of each result, for print, and what was put into it."""

from typing import NamedTuple

from chromtui.messages import Lang, Wording, say
from procedures.definition.blocks import Block
from procedures.definition.result import Result

# A working that begins with one of these plain formulas gets it set in typst's notation, and goes on from there.
_SET = {
    "Cmin = 2·Δx·G/(S·Q)": "C_min = (2 dot Delta_x dot G) / (S dot Q)",
    "Cmin = 2·Δx·G/S": "C_min = (2 dot Delta_x dot G) / S",
    "S/G": "theta = S / G",
    "100·|X − Xt|/Xt": "delta = abs(X - X_t) / X_t dot 100",
    "100·(Xt − X)/X": "delta = (X_t - X) / X dot 100",
    "100·(X − Xt)/X": "delta = (X - X_t) / X dot 100",
    "100·(Li·Mi·U1/(L1·M1·Ui) − 1)": "Delta M_i = ((L_i dot M_i dot U_1) / (L_1 dot M_1 dot U_i) - 1) dot 100",
    "100·max|X − U|/Umax": "Q = (max abs(X_j - U_j)) / U_max dot 100",
    "100·(Y − Y0)/Y0": "Q = (Y - Y_0) / Y_0 dot 100",
    "T0 − T": "Delta T = T_0 - T",
    "C − C0": "Delta = C - C_0",
    "C = x·p·M/(R·T)": "C = (x dot p dot M) / (R dot T)",
}
_RSD = (
    "σ = 100·s/x̄, s = √(Σ(xi − x̄)²/(n − 1))",
    "sigma = s / overline(x) dot 100, quad s = sqrt((sum_(i=1)^n (x_i - overline(x))^2) / (n - 1))",
)
_BY_NAME = {
    "solution_error": ("δ = √(Σδi²), U = 2·√(Σui²)", "delta = sqrt(sum_i delta_i^2), quad U = 2 sqrt(sum_i u_i^2)"),
    **dict.fromkeys(("rsd_retention", "rsd_height", "rsd_area"), _RSD),
}


class _After(NamedTuple):
    """A working without the formula that it begins with."""

    working: Wording
    formula: str

    def text(self, lang: Lang) -> str:
        return say(self.working, lang).removeprefix(self.formula).lstrip(";,= ")


def split(result: Result) -> tuple[Block | None, Wording | None]:
    """The formula as a block, where it is one that we can set, and the rest of the working."""
    if not result.working:
        return None, None
    text = say(result.working, "en")
    if known := _BY_NAME.get(result.name):
        # The solution's sums are those of its budget, which is printed as a table.
        inputs = _After(result.working, text.partition(" = ")[0]) if known is _RSD else None
        return _block(*known), inputs
    if plain := next((each for each in _SET if text.startswith(each)), None):
        return _block(plain, _SET[plain]), _After(result.working, plain)
    return None, None if result.name == "solution_uncertainty" else result.working


def _block(plain: str, math: str) -> Block:
    return Block("formula", plain, drawing={"math": math})
