"""From a trace to figures: peaks, noise and drift. docs/algorithms.md explains each."""

# Stored with a closed session. Raise it with every release whose figures differ on the same trace.
VERSION = 2
