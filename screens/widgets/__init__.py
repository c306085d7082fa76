"""Textual's widgets, fitted to fields, figures and a slow link."""
