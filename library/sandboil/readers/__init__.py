"""One module per input format, and the path from files to a dataset."""
