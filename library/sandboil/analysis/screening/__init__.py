"""FL, PL and their consequences, for each borehole and slice."""
