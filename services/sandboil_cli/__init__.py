"""The `sandboil` command, and the HTTP client. The names in `__all__` are public."""

import importlib
import typing

__all__ = ["Client", "ServerError"]

if typing.TYPE_CHECKING:
    from sandboil_cli.client import Client, ServerError
else:
    # The client loads at first use, since most commands have no need of it.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module("sandboil_cli.client"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
