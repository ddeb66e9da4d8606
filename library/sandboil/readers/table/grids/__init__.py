"""Finding the tables on a sheet or in a text file: where each begins and ends, and its titles.

`stacked` cuts a grid into blocks at its rows of headers, `side_by_side` cuts those at their empty
columns, and `tables` makes one table of the blocks that have the same headers.
"""
