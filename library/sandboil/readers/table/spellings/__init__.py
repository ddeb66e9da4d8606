"""The words of tables, as a file for each language.

`[sure]` and `[vague]` list the headers of each column. A vague one yields to a sure one, and is
checked against its values. Some are cut to a Shapefile's ten bytes. `[other]` lists:

- `filler`: words that change nothing in a header, as in `Measured GWL`
- `link`: words between two nouns, as in `Elevation of water`
- `settled`, `drilling`: when a water level was read, as in `GWL after 24 hrs`
- `elevation`: headers of heights above a datum
- `grid`: names of grids that stand beside X and Y, and leave the CRS to the option `crs`
- `step`: what stands beside the number of a drive's increment
- `unrelated`: words that keep a header from being a near miss, as in `Water content`
- `spare`: further words of columns that are of no use, whatever their numbers look like
- `note`, `total`: the first word of rows that are not data
- `person`: headers and labels of people's names, whose cells are never kept
- `no_water`: what a cell says of a dry hole
- `water_table`: names of sheets and files whose depths are those of water
- `metre`, `centimetre`: units
- `kind`: headers that may be over codes of samplers
- `spt_sampler`, `other_sampler`: codes of samplers; `any_sampler`: those that fit an SPT too

`[topics]` lists the words by which a text that is not read may bear on the result: see `leftovers`.
A clause with one of the `harmless` words has no topic. Water counts only beside a number or a
word of `measure`.

Spaces divide the entries, so the words of one entry are run together.
"""

import tomllib
from functools import cache
from importlib.resources import files


@cache
def _languages() -> list[dict[str, dict[str, str]]]:
    found = sorted(files(__name__).iterdir(), key=lambda each: each.name)
    return [tomllib.loads(each.read_text("utf-8")) for each in found if each.name.endswith(".toml")]


def spellings(part: str, key: str) -> list[str]:
    """One list, from all the languages."""
    return [word for language in _languages() for word in language[part].get(key, "").split()]
