"""One module for each of the later optional parts: its cases, and what those must cover."""
