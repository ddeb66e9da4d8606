"""CSV and its kin, of any size."""
