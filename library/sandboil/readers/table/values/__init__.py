"""Reading all the rows of a table under its layout, into boreholes, strata and the rest."""
