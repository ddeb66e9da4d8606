"""Users' own headers as the names of columns."""

import re
import unicodedata
from collections.abc import Iterable

_LONGEST = 60


def column_names(headers: Iterable[str], taken: Iterable[str]) -> list[str]:
    """A name for each header that is safe in every format, and differs from all that are taken.

    It has only letters, digits and underscores, so `Area (km2)` becomes `Area_km2`. Where two would
    differ at most in letter case, which GIS formats ignore, the later is numbered: `code_2`.
    """
    names, used = [], {name.casefold() for name in taken}
    for header in headers:
        words = re.sub(r"\W+", "_", unicodedata.normalize("NFKC", header))
        name = stem = words[:_LONGEST].strip("_") or "column"
        number = 1
        while name.casefold() in used:
            number += 1
            name = f"{stem}_{number}"
        names.append(name)
        used.add(name.casefold())
    return names
