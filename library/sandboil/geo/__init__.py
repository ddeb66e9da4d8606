"""Positions and cells: projections, the sphere, the JIS mesh and square grids."""
