"""The formulas, as small functions of plain floats."""
