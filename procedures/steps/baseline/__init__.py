"""Noise and drift of the zero signal."""
