"""The errors that name something a user can mend. Each holds one `Message`."""

from collections.abc import Mapping, Sequence

from sandboil.core.messages import Message


class SandboilError(Exception):
    """Base of every error that Sandboil raises on purpose."""


class InputError(SandboilError, ValueError):
    """Impossible or missing inputs. `fields` holds the causes by input name."""

    def __init__(self, fields: Mapping[str, str | Sequence[str]]) -> None:
        self.fields = {
            name: [causes] if isinstance(causes, str) else list(causes)
            for name, causes in fields.items()
        }
        each = [Message("text.field", name=k, causes=causes) for k, causes in self.fields.items()]
        super().__init__(Message("text.clauses", parts=each))


class ReadError(SandboilError):
    """A file, or a whole dataset, that cannot be used."""


class LimitError(SandboilError):
    """Work past one of the limits. `limit` is the name of its setting."""

    def __init__(self, limit: str, message: str) -> None:
        self.limit = limit
        super().__init__(Message("limit.named", cause=message, limit=limit))
