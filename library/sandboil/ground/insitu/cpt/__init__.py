"""The cone penetration test. `declaration.py` is the way in."""
