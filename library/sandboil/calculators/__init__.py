"""The five papers as calculators: each a typed function over arrays, and a process."""
