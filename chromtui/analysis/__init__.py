"""From a trace to figures: peaks, noise and drift. docs/algorithms.md explains each."""
