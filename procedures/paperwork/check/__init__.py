"""Checking that a session's folder is as it was written."""
