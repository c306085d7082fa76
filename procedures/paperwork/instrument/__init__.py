"""An instrument as a whole, over the sessions of its detectors."""
