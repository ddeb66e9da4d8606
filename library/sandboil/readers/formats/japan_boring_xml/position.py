"""Positions in degrees, minutes and seconds, on one of Japan's datums."""

from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.readers.crs import TOKYO
from sandboil.readers.formats.fieldwork.hole import shifted_position
from sandboil.readers.formats.fieldwork.notes import Notes, to_number

_PARTS = {axis: tuple(f"{axis}_{part}" for part in "度分秒") for axis in ("経度", "緯度")}
TAGS = (*_PARTS["経度"], *_PARTS["緯度"], "測地系")
_TOKYO_CODE = 0
_WORLD_CODES = (1, 2, 3)  # JGD2000, JGD2011 and JGD2024: WGS 84 for any purpose here
_TOKYO_WORDS = ("日本測地系", "旧測地系", "tokyo")
_WORLD_WORDS = ("世界測地系", "新測地系", "jgd", "wgs", "2000", "2011", "2024")


def written_position(texts: dict[str, str]) -> tuple[float, float] | None:
    """Longitude and latitude as the file gives them; None unless both are there and sound."""
    lon, lat = _degrees(texts, "経度"), _degrees(texts, "緯度")
    return (lon, lat) if lon and lat else None


def in_wgs84(texts: dict[str, str], notes: Notes) -> dict[str, float]:
    """`lon` and `lat` in WGS 84, or nothing."""
    written = " ".join(texts[tag] for tag in TAGS[:-1]).strip()
    found = written_position(texts)
    if found is None:
        cause = Message("exchange.no_position")
        notes.add("warning", "no_position", cause, column="lon", value=written or None)
        return {}
    lon, lat = found
    if _in_japan(lat, lon):
        lon, lat = lat, lon
        _doubt(Message("exchange.swapped"), written, notes)
    elif not _in_japan(lon, lat):
        _doubt(Message("exchange.outside_japan"), written, notes)
    elif any(_is_coarse(texts, axis) for axis in ("経度", "緯度")):
        _doubt(Message("exchange.no_seconds"), written, notes)
    if _is_tokyo(texts["測地系"], notes) and _in_japan(lon, lat):
        return shifted_position(lon, lat, TOKYO, notes)
    return {"lon": lon, "lat": lat}


def _degrees(texts: dict[str, str], axis: str) -> float | None:
    degrees, minutes, seconds = [to_number(texts[tag] or "0") for tag in _PARTS[axis]]
    if degrees is None or minutes is None or seconds is None:
        return None
    # 60 itself comes from rounding.
    if not (0 < degrees <= 180 and 0 <= minutes <= 60 and 0 <= seconds <= 60):
        return None
    return degrees + minutes / 60 + seconds / 3600


def _is_coarse(texts: dict[str, str], axis: str) -> bool:
    degrees, minutes, seconds = _PARTS[axis]
    return not texts[seconds] and "." not in texts[degrees] + texts[minutes]


def _in_japan(lon: float, lat: float) -> bool:
    return 122 <= lon <= 154 and 20 <= lat <= 46


def _doubt(cause: Message, written: str, notes: Notes) -> None:
    notes.add("warning", "doubtful_position", cause, column="lon", value=written)
    notes.flag(Flag.POSITION_DOUBTFUL)


def _is_tokyo(datum: str, notes: Notes) -> bool:
    code, words = to_number(datum), datum.casefold()
    if code in _WORLD_CODES or any(word in words for word in _WORLD_WORDS):
        return False
    if code == _TOKYO_CODE or any(word in words for word in _TOKYO_WORDS):
        return True
    cause = Message("exchange.unknown_datum")
    notes.add("warning", "unknown_datum", cause, column="測地系", value=datum or None)
    notes.flag(Flag.DATUM_ASSUMED)
    return False
