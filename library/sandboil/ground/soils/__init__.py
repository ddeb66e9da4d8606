"""Soil names, their classes, and what is assumed for each class."""
