"""How much work is accepted at once."""

from dataclasses import dataclass

from sandboil.core.errors import LimitError
from sandboil.core.messages import Message


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The library's limits. A server takes them from its settings of the same names."""

    max_unpacked_bytes: int = 8 * 2**30
    max_files: int = 300_000
    max_boreholes: int = 1_000_000
    max_scenarios: int = 10_000
    max_result_rows: int = 50_000_000
    max_draws: int = 200_000_000
    max_map_cells: int = 2_000_000

    def check(self, limit: str, size: int, what: str) -> None:
        """Refuse `size` of `what` if it is past the limit of that name."""
        allowed = getattr(self, limit)
        if size > allowed:
            raise LimitError(
                limit, Message("limit.exceeded", size=size, what=what, allowed=allowed)
            )


DEFAULT_LIMITS = Limits()
