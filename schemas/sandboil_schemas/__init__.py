"""The one definition of every request and reply. The OpenAPI document comes from it. Internal."""
