"""What the exchange formats of field records share."""
