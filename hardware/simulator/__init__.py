"""The bench's devices, played on pseudo-terminals. All that comes from here is simulated."""
