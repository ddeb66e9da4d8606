"""What follows from cyclic loading: strains, displacement and loss of strength."""
