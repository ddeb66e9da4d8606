"""From the cells of any table to logs: headers, units, numbers and positions."""
