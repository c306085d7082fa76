"""The protocol of a session, and its exports."""

from procedures.protocol.documents import markdown

__all__ = ["markdown"]
