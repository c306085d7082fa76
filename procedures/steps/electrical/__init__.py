"""Tests with an electrical signal in place of a sample: a converter, and an attenuator."""
