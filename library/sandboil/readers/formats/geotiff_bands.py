"""Which attribute each band of a GeoTIFF gives, and in what unit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.core.names import column_names
from sandboil.geo.layer import LANDFORM, PGA, RESERVED
from sandboil.readers.formats.fieldwork.notes import Notes
from sandboil.readers.formats.shaking.accelerations import in_g, is_unit
from sandboil.readers.table.headers.meanings import IGNORE
from sandboil.readers.table.units import size_of, squash, unit_of, units_on_offer

# What GDAL notes of each band, by the band's number from 0, and of them all under None.
BandNotes = dict[int | None, dict[str, str]]

_MOST_BANDS = 256
_EXAMPLE = '{"band %d": "pga_g:gal"}'
_SPREAD = re.compile(r"std|sigma|uncert|error|varia|(?<![a-z])(?:sd|sig|unc|var)(?![a-z])")


@dataclass(frozen=True)
class BandMeaning:
    """An attribute, and the unit that its band is in."""

    attribute: str
    unit: str

    def convert(self, values: np.typing.NDArray[np.float32]) -> np.typing.NDArray[np.float32]:
        """The values in the attribute's own unit. What is too large to hold becomes infinite."""
        if self.attribute == PGA:
            return in_g(values, self.unit)
        with np.errstate(over="ignore"):
            return values * np.float32(size_of(self.attribute, self.unit))


def band_meanings(
    count: int, described: BandNotes, columns: Mapping[str, str], notes: Notes
) -> dict[int, BandMeaning]:
    """The option `columns` decides, else what the file says of its bands."""
    given = {
        int(number[1]) - 1: target or PGA
        for header, target in columns.items()
        if (number := re.fullmatch("band([0-9]{1,5})", squash(header)))
    }
    titles = {band: described[band].get("description", "") for band in range(count)}
    listed = [f"{band + 1} {title[:40]}".strip() for band, title in titles.items()][:20]
    which_band = Message("shaking.which_band", bands=listed, example=_EXAMPLE % 1)
    kept = [band for band in titles if given.get(band) != IGNORE]
    if not kept or {x for x in given if given[x] != IGNORE} - titles.keys():
        raise ReadError(which_band)
    stated = {band: described[band].get("unit") or described[None].get("unit", "") for band in kept}
    targets = {band: given[band].partition(":")[0].strip() for band in kept if band in given}
    free = [band for band in kept if band not in given]
    unnamed = [x for x in free if re.fullmatch(r"(?:band|layer)?\d*", squash(titles[x]))]
    of_pga = [band for band in targets if targets[band] == PGA]
    of_pga = of_pga or [band for band in free if _is_pga(titles[band].casefold())]
    if not of_pga and count == 1 and unnamed and is_unit(stated[0]):
        of_pga = [0]
    if len(of_pga) > 1:
        raise ReadError(which_band)
    if unnamed and not (of_pga or targets):
        question = which_band if count > 1 else Message("shaking.which_unit", example=_EXAMPLE % 1)
        notes.add("warning", "unnamed_band", Message("shaking.unnamed_band", question=question))
    elif not (of_pga or targets):
        notes.add("info", "read_as_layer", Message("shaking.other_bands", question=which_band))
    free = [band for band in free if band not in of_pga]
    if len(free) > _MOST_BANDS:
        notes.add("warning", "unused_column", Message("shaking.many_bands", most=_MOST_BANDS))
    others = {x: targets[x] for x in targets if x not in of_pga}
    others |= {x: f"band {x + 1}" if x in unnamed else titles[x] for x in free[:_MOST_BANDS]}
    names = column_names(others.values(), {*RESERVED} - {LANDFORM})
    meanings = {x: _pga(x, given.get(x), stated[x], titles[x], notes) for x in of_pga}
    for band, name in zip(others, names, strict=True):
        meanings[band] = _other(band, name, given.get(band, "").partition(":")[2], stated[band])
    return meanings


def _is_pga(title: str) -> bool:
    """The standard deviation of PGA has PGA in its name too."""
    return "pga" in title and not _SPREAD.search(title)


def _pga(band: int, target: str | None, stated: str, title: str, notes: Notes) -> BandMeaning:
    unit = (target or "").partition(":")[2].strip() or stated
    unit = unit or ("g" if target or title == PGA else "")
    if not is_unit(unit):
        raise ReadError(Message("shaking.which_unit", example=_EXAMPLE % (band + 1)))
    if is_unit(stated) and in_g(np.ones(1), stated) != in_g(np.ones(1), unit):
        cause = Message("shaking.unit_overruled", stated=stated[:40], unit=unit)
        notes.add("warning", "unit_overruled", cause, column=PGA)
    return BandMeaning(PGA, unit)


def _other(band: int, attribute: str, given: str, stated: str) -> BandMeaning:
    """A band with one of Sandboil's names is converted to that name's unit. Others stand as is."""
    offered = units_on_offer(attribute)
    written = given.strip() or (stated if offered else "")
    unit = unit_of(attribute, squash(written))
    if unit is None:
        values = {"band": band + 1, "name": attribute, "unit": repr(written[:40])}
        raise ReadError(Message("shaking.band_unit", **values, units=offered or ["-"]))
    return BandMeaning(attribute, unit)
