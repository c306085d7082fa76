"""The kinds of step. `base` says what a step is, and `kinds` lists them."""
