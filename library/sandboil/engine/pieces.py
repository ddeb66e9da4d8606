"""What steps read and write: named data frames, JSON documents and bytes."""

from typing import Generic, Protocol, Self, TypeVar

SCRATCH = "scratch/"  # pieces named so are dropped when the work ends

Content = TypeVar("Content")


class Piece(str, Generic[Content]):
    """A piece's name, which carries the type of what it holds. Stored data relies on the names.

    ROWS = Piece[pl.DataFrame]("rows/{}")
    pieces[ROWS.of(chunk)]
    """

    def of(self, *places: object) -> Self:
        """The name with its blanks filled."""
        return type(self)(self.format(*places))


class Pieces(Protocol):
    """The pieces of one import, job or export: a dict in this process, a store on a server."""

    def __getitem__(self, name: Piece[Content], /) -> Content: ...

    def __setitem__(self, name: Piece[Content], piece: Content, /) -> None: ...
