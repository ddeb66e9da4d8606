"""Strata and soil properties, for every kind of test that is made in a borehole."""
