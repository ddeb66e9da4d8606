"""The typed public face. `sandboil` exports its names."""
