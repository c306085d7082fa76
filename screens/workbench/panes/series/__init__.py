"""The pane of a series of injections, and the parts that it is composed of."""
