"""Whether soil liquefies: a module for each paper or design code."""
