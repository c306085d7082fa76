"""A page for each way of doing a step."""
