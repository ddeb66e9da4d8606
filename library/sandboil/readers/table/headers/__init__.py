"""What the words at the top of a table mean, before its values are looked at."""
