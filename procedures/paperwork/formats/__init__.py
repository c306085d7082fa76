"""A paper's blocks, laid out as Markdown and as PDF."""
