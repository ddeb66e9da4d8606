"""The file formats of shake maps and hazard curves."""
