"""A module or a folder for each input format."""
