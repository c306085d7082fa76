"""Programs that keep the source in order. They are not installed."""
