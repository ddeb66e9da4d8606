"""Tables of any format, read in four steps.

1. `grids` finds the tables on a sheet or in a text file; `frames` takes those with typed columns.
2. `headers` says what each header can mean, by `vocabulary`, `units` and `spellings`.
3. `columns` settles from those and the first rows how the table is read: its `layout`.
4. `values` reads all the rows, and `notation` the cells that are no plain numbers.

`file_tables` does the last step for the tables of one file, and `reading` shows the outcome.
"""
