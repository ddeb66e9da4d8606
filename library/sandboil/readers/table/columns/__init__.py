"""Settling a `TableLayout` from the headers and first rows. It begins in `laying_out`."""
