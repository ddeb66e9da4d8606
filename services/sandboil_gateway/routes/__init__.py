"""One module for each standard or resource."""
