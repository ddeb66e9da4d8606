"""Sandboil against outside data. `python -m validation DATA_DIR` rebuilds docs/validation.md."""
