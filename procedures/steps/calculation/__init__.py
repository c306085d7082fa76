"""Readings, formulas and limits as data: the `calculation` step."""
