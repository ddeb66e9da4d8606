"""Every table-like format, on one path for headers, units, numbers and positions."""
