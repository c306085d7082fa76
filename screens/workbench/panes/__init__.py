"""The work of one step. A kind that only declares fields needs no pane of its own."""
