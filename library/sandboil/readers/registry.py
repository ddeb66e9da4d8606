"""The input formats. A new format is one module and one line here."""

from sandboil.errors import ReadError
from sandboil.readers import records
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.table import delimited

# The first to claim a file reads it.
FORMATS: tuple[Format, ...] = (records.FORMAT, delimited.FORMAT)


def format_of(file: File) -> Format:
    """The format of a file, told from its content."""
    for candidate in FORMATS:
        if candidate.claims(file):
            return candidate
    raise ReadError("The format is not one that Sandboil reads.")
