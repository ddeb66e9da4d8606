"""A screening carried over to cells and districts."""
