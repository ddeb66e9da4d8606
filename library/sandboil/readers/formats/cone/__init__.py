"""The file formats of cone soundings."""
