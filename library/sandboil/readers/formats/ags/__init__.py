"""AGS, the exchange format of British ground investigations."""
