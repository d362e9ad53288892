"""Image files as covers. Only `pixels`, `reading` and `writing` need Pillow."""
