"""Entries → facts → assessment. Nothing here reads a file or a clock."""
