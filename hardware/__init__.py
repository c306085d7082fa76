"""Bench devices: drivers, their emulators and the recorder."""
