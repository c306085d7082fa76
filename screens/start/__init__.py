"""Before a session is open: the list, and a new verification."""
