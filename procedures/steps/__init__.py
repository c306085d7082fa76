"""One module for each kind of step; `kinds` lists them."""
