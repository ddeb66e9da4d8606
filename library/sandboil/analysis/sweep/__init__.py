"""A dataset under many scenarios: what screening, fragility and hazard maps share."""
