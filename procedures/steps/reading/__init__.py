"""How a step's figures are read: from a file, or off an amplifier or a chart."""
