"""A procedure's TOML file: its model, its faults and its schema."""
