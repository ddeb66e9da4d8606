"""From the given files to a dataset, in stages."""
