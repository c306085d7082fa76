"""Questions that a flow awaits."""
