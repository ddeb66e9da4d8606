"""The elements of a borehole exchange file that Sandboil reads. It reads no others."""

from collections import defaultdict
from typing import NamedTuple

from sandboil.readers.formats.fieldwork.xml_document import Element


class LayerTags(NamedTuple):
    """What the versions call a layer's fields."""

    bottom: str
    names: tuple[str, ...]


LAYERS = {
    "地質区分": LayerTags("深度", ("地質名称1", "地質名称2")),  # 1.10
    "土質岩種区分": LayerTags("下端深度", ("土質岩種区分1", "土質岩種区分2")),  # 2.00 to 2.10
    "岩石土区分": LayerTags("下端深度", ("岩石土名",)),  # 3.00
    "工学的地質区分名現場土質名": LayerTags("下端深度", ("工学的地質区分名現場土質名",)),
}
TEST, WATER, AGE = "標準貫入試験", "孔内水位", "地質時代"
STRATUM = "地層岩体区分"
SAMPLE = "土質試験結果"  # only version 1.10 holds its own laboratory results
_FIELDS = {
    **{tag: (tags.bottom, *tags.names) for tag, tags in LAYERS.items()},
    TEST: ("開始深度", "合計打撃回数", "合計貫入量", "備考"),
    WATER: (
        "孔内水位",
        "測定年月日",
        "水位種別コード",
        "水位種別備考",
        "水位種別",
        "掘削状況コード",
        "削孔状況コード",
    ),
}
_FIELD_OF_TAG: dict[object, str] = {
    f"{tag}_{name}": name for tag, names in _FIELDS.items() for name in names
}
# Every tag that is searched for slows every file, so these rare records are read child by child.
_RARE = (AGE, STRATUM)
_TAGS = (*_FIELDS, *_RARE, SAMPLE, *map(str, _FIELD_OF_TAG))

# An element, and the texts of its fields that are not empty, by the end of their tags.
Record = tuple[Element, dict[str, str]]


def records(root: Element) -> dict[str, list[Record]]:
    """The repeated elements by tag, in one pass: a search per field costs more than parsing."""
    found: dict[str, list[Record]] = defaultdict(list)
    fields: dict[str, str] = {}
    for element in root.iter(*_TAGS):
        name = _FIELD_OF_TAG.get(tag := element.tag)
        if name is None:
            fields = {}
            found[str(tag)].append((element, fields))
        elif (text := element.text) and (text := text.strip()):
            fields[name] = text
    for rare in _RARE:
        for element, fields in found[rare]:
            texts = ((str(child.tag), (child.text or "").strip()) for child in element)
            fields |= {name.removeprefix(f"{rare}_"): text for name, text in texts if text}
    return found
