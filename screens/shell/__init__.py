"""What every screen stands on: the app, its key gate, the terminal, and `Page`."""
