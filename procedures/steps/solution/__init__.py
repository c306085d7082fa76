"""The control solution or gas mixture."""
