"""Verification procedures: steps, sessions, the verdict and the protocol."""
