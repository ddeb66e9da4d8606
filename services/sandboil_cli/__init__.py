"""The `sandboil` command, and the HTTP client. The names in `__all__` are public."""

from sandboil_cli.client import Client, ServerError

__all__ = ["Client", "ServerError"]
