"""Places: projections, the sphere, the JIS mesh, square grids, and layers to sample."""
