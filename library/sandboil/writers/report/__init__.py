"""Printable HTML: a job's report, and calculation sheets."""
