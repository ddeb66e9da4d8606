"""One module per paper or design code: pure functions over arrays."""
