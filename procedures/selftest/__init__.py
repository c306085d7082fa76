"""Qualifies an installation on known answers that ship with it."""
