"""What every floor uses: arrays, errors, flags, limits, parameters and messages."""
