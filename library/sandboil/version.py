"""The product version."""

__version__ = "0.3.0.dev1"
