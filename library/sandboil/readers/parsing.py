"""Errors of the libraries that parse files, as errors of the file."""

from collections.abc import Iterator
from contextlib import contextmanager

from sandboil.core.errors import ReadError, SandboilError
from sandboil.core.messages import Message


@contextmanager
def parsing(what: str) -> Iterator[None]:
    """Turn whatever a library makes of broken content into a `ReadError`.

    Fetch the bytes beforehand: a store that is down is no fault of the file.
    """
    try:
        yield
    except SandboilError:
        raise
    except BaseException as error:
        # A Rust library's panic is not an `Exception`, and has no class to import.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        detail = str(error).partition("\n")[0][:200] or type(error).__name__
        raise ReadError(Message("source.damaged", what=what, detail=detail)) from error
