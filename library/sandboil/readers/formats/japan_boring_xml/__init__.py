"""Japanese borehole exchange XML, and the deliveries that it comes in."""
