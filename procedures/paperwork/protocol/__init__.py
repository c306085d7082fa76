"""The protocol: its parts, its number, and closing a session with it."""
