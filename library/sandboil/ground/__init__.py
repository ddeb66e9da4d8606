"""Boreholes as columns: logs, soils, slices and stresses."""
