"""The standard penetration test. `declaration.py` is the way in."""
