"""GeoTIFF: a layer with an attribute for each band."""

import io
import logging
import re
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sandboil.core.arrays import Floats
from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.geo.layer import PGA, Band, Layer
from sandboil.geo.projection import epsg_number
from sandboil.geo.raster import Raster
from sandboil.ground.logs import Logs
from sandboil.ground.problems import Problems
from sandboil.readers import crs
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.formats.fieldwork.notes import Notes
from sandboil.readers.formats.fieldwork.xml_document import parse
from sandboil.readers.formats.geotiff_bands import BandNotes, band_meanings
from sandboil.readers.formats.shaking.accelerations import check_size, pga_band
from sandboil.readers.options import ReadOptions
from sandboil.readers.parsing import parsing

_SCALE, _TIE_POINT, _MATRIX, _GDAL_METADATA, _GDAL_NO_DATA = 33550, 33922, 34264, 42112, 42113
_PROJECTED, _PIXEL_IS_POINT, _USER_DEFINED = 1, 2, 32767
# None, LZW, Deflate (twice), PackBits, LERC, LZMA and Zstandard. The others are for pictures.
_COMPRESSIONS = (1, 5, 8, 32946, 32773, 34887, 34925, 50000)

# `_planes` reads the mark for no data itself, so tifffile's complaints about it would only mislead.
logging.getLogger("tifffile").addFilter(lambda record: "GDAL_NODATA" not in record.getMessage())


def _read(file: File, options: ReadOptions) -> Logs:
    import tifffile

    notes, content = Notes(Problems(), file.source), file.content
    with parsing("GeoTIFF"), tifffile.TiffFile(io.BytesIO(content)) as tiff:
        page = tiff.pages.first
        keys = page.geotiff_tags or {}
        placing = _placing(page.tags, keys)
        code = _crs(keys, options)
        described = _band_notes(page.tags.valueof(_GDAL_METADATA))
        meanings = band_meanings(page.samplesperpixel, described, options.columns or {}, notes)
        planes = _planes(page)
        for mask in tiff.pages[1:3]:  # GDAL writes a mask straight after its image
            if (
                isinstance(mask, tifffile.TiffPage)
                and mask.is_mask
                and mask.shape == planes[0].shape
            ):
                planes[:, mask.asarray() == 0] = np.nan
        with np.errstate(over="ignore", invalid="ignore"):
            for number in meanings:
                planes[number] *= float(described[number].get("scale", 1))
                planes[number] += float(described[number].get("offset", 0))
    grid, bands = Raster(planes[0], placing, epsg_number(code), margin=0.5), []
    _check_place(grid, code, notes)
    for number, meaning in meanings.items():
        raster = replace(grid, values=meaning.convert(planes[number]))
        if meaning.attribute == PGA:
            cause = Message("shaking.raster_values", band=number + 1, unit=meaning.unit, crs=code)
            notes.add("info", "shaking_read", cause)
            bands.append(pga_band(raster, notes))
        else:
            bands.append(Band.of(meaning.attribute, raster))
    return Logs(layer=Layer(bands=bands), layer_source=file.source, problems=notes.problems)


def _placing(tags: Any, keys: dict[str, Any]) -> Floats:
    """From a pixel's column and row to the x and y of its centre."""
    scale, tie, matrix = (tags.valueof(tag) for tag in (_SCALE, _TIE_POINT, _MATRIX))
    if scale and tie:
        column, row, _, x, y = tie[:5]
        placing = np.array(
            [[scale[0], 0, x - column * scale[0]], [0, -scale[1], y + row * scale[1]]]
        )
    elif matrix:
        placing = np.reshape(matrix, (4, 4))[:2, [0, 1, 3]].astype(np.float64)
    else:
        raise ReadError(Message("shaking.plain_tiff"))
    if not np.isfinite(placing).all() or not np.linalg.det(placing[:, :2]):
        raise ReadError(Message("shaking.plain_tiff"))
    if keys.get("GTRasterTypeGeoKey") != _PIXEL_IS_POINT:
        placing[:, 2] += placing[:, :2].sum(axis=1) / 2
    return placing


def _crs(keys: dict[str, Any], options: ReadOptions) -> str:
    # A projection of the file's own making still names the geographic CRS that it stands on.
    projected = keys.get("GTModelTypeGeoKey") == _PROJECTED or "ProjectedCSTypeGeoKey" in keys
    number = int(keys.get("ProjectedCSTypeGeoKey" if projected else "GeographicTypeGeoKey", 0))
    code = str(number) if 0 < number < _USER_DEFINED else options.crs
    if code is None:
        raise ReadError(Message("crs.not_named"))
    try:
        return crs.epsg_code(code)
    except ValueError as error:
        raise ReadError(Message("crs.unusable", why=error)) from error


def _band_notes(metadata: str | None) -> BandNotes:
    described: BandNotes = defaultdict(dict)
    for item in parse(metadata.encode())[0].iter("Item") if metadata else ():
        band = item.get("sample")
        name = re.sub("^unit.*", "unit", item.get("name", "").casefold())
        described[int(band) if band else None][name] = (item.text or "").strip()
    return described


def _planes(page: Any) -> NDArray[np.float32]:
    """The numbers by band, row and column, with NaN for no data."""
    import tifffile

    check_size(max(page.size, int(np.prod(page.chunks))))
    try:
        if page.compression not in _COMPRESSIONS:
            raise KeyError(page.compression)
        tifffile.TIFF.DECOMPRESSORS[page.compression]
        tifffile.TIFF.UNPREDICTORS[page.predictor]
    except KeyError as error:
        raise ReadError(Message("shaking.compression")) from error
    planes = page.asarray(squeeze=False, maxworkers=1)[:, 0]
    stored = planes[..., 0] if len(planes) > 1 else np.moveaxis(planes[0], -1, 0)
    with np.errstate(over="ignore"):
        values: NDArray[np.float32] = stored.astype(np.float32)
        # Text, which programs round differently when it stands for the least of all numbers.
        no_data = np.float32(page.tags.valueof(_GDAL_NO_DATA, "nan").replace(",", "."))
    values[(values == no_data) | (np.abs(values) > 1e38)] = np.nan
    return values


def _check_place(raster: Raster, code: str, notes: Notes) -> None:
    x, y = raster.centre[:, None]
    lon, lat = crs.to_wgs84(x, y, code)
    if not abs(lat[0]) <= 90:
        raise ReadError(Message("crs.outside", code=code))
    if not crs.covers(code, lon, lat)[0]:
        notes.add("warning", "outside_crs", Message("crs.outside", code=code))
    elif (accuracy_m := crs.shift_accuracy_m(code, lon, lat)[0]) > crs.APPROXIMATE_M:
        notes.add("warning", "datum_approximate", crs.shift_doubt(code, accuracy_m))


FORMAT = Format("geotiff", lambda file: bool(re.match(rb"II[*+]\0|MM\0[*+]", file.head)), _read)
