"""An open session: its steps, its results and the pane of the step in hand, all in view."""
