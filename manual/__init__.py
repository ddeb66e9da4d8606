"""The tables of docs/reference, made from the declarations. `python -m manual` rewrites them."""
