"""The errors that name something a user can mend."""

from collections.abc import Mapping, Sequence


class SandboilError(Exception):
    """Base of every error that Sandboil raises on purpose."""


class InputError(SandboilError, ValueError):
    """Impossible or missing inputs. `fields` holds the causes by input name."""

    def __init__(self, fields: Mapping[str, str | Sequence[str]]) -> None:
        self.fields = {
            name: [causes] if isinstance(causes, str) else list(causes)
            for name, causes in fields.items()
        }
        super().__init__(
            "; ".join(f"{name}: {' '.join(causes)}" for name, causes in self.fields.items())
        )


class ReadError(SandboilError):
    """A file, or a whole dataset, that cannot be used."""


class LimitError(SandboilError):
    """Work past one of the limits. `limit` is the name of its setting."""

    def __init__(self, limit: str, message: str) -> None:
        self.limit = limit
        super().__init__(f"{message} (limit `{limit}`)")
