"""Image files as covers: their samples, and all that must be written back. Needs Pillow."""
