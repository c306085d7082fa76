"""Textual screens: they show state and collect input, and compute nothing."""
