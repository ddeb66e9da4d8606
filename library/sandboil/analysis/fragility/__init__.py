"""Threshold accelerations, and the uncertainty of PL."""
