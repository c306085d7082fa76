"""Series of injections, and what is computed from them."""
