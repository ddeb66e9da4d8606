"""How work runs anywhere: stages, typed pieces, result tables, and what a process declares."""
