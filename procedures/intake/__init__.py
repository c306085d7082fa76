"""Typed figures, files, tables, watched folders and recordings become entries."""
