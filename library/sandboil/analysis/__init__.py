"""Scenarios, screening, indices, fragility and grids."""
