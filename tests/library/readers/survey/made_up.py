"""Made-up survey files, and ways to look at what is read from them."""

import io
import zipfile

import sandboil
from sandboil.api.dataset import stored_form

LAYER_TAGS = {
    "1.10": ("地質区分", "深度", "地質名称1"),
    "2.00": ("土質岩種区分", "下端深度", "土質岩種区分1"),
    "2.01": ("土質岩種区分", "下端深度", "土質岩種区分1"),
    "2.10": ("土質岩種区分", "下端深度", "土質岩種区分1"),
    "3.00": ("岩石土区分", "下端深度", "岩石土名"),
    "4.00": ("工学的地質区分名現場土質名", "下端深度", "工学的地質区分名現場土質名"),
    "5.00": ("工学的地質区分名現場土質名", "下端深度", "工学的地質区分名現場土質名"),
}
POSITION = (139, 45, 36, 35, 40, 12)  # 139.76 E, 35.67 N


def tags(names, values, prefix=""):
    pairs = zip(names, values, strict=False)
    return "".join(f"<{prefix}{name}>{value}</{prefix}{name}>" for name, value in pairs)


def record(tag, names, values):
    return f"<{tag}>{tags(names, values, tag + '_')}</{tag}>\n"


def position_tags(position):
    return tags([f"{axis}_{part}" for axis in ("経度", "緯度") for part in "度分秒"], position)


def borehole_xml(
    version="3.00",
    *,
    name="No.1",
    layers=((3, "細砂"), (6, "シルト")),
    tests=None,
    water=((1.5,),),
    position=POSITION,
    datum=1,
    title="",
    core="",
):
    full = 300 if version >= "4" else 30
    tests = ((1.15, 4, full), (2.15, 8, full), (4.15, 2, full)) if tests is None else tests
    layer, *fields = LAYER_TAGS[version]
    spt = ("開始深度", "合計打撃回数", "合計貫入量", "備考")
    reading = ("孔内水位", "水位種別コード", "測定年月日", "水位種別備考")
    return (
        '<?xml version="1.0" encoding="Shift_JIS"?>\n'
        '<!DOCTYPE ボーリング情報 SYSTEM "BED0300.DTD">\n'
        f'<ボーリング情報 DTD_version="{version}">\n<標題情報><ボーリング名>{name}</ボーリング名>'
        f"{position_tags(position)}<測地系>{datum}</測地系>{title}</標題情報>\n<コア情報>\n"
        + "".join(record(layer, fields, each) for each in layers)
        + "".join(record("標準貫入試験", spt, each) for each in tests)
        + "".join(record("孔内水位", reading, each) for each in water)
        + f"{core}</コア情報>\n</ボーリング情報>\n"
    )


def place(name, folder, position=POSITION):
    return tags(("地点名", "フォルダ名"), (name, folder)) + position_tags(position)


def sample(top=1.15, bottom=1.45, where="", **results):
    fields = tags(("上端深度", "下端深度", *results), (top, bottom, *results.values()))
    return f"<試験情報>{where}{fields}</試験情報>\n"


def list_xml(where, *samples):
    return f"<SOILTESTLIST><標題情報>{where}</標題情報>\n{''.join(samples)}</SOILTESTLIST>"


def sheet_xml(where, fines, d50):
    depths = tags(("上端深度", "下端深度"), (1.15, 1.45))
    curve = tags(("ふるい通過百分率75", "粒径50", "粒径10"), (fines, d50, -1), "粒径加積曲線_")
    root = "土の粒度試験データシート情報"
    return f"<{root}><標題情報>{where}{depths}</標題情報><試験情報>{curve}</試験情報></{root}>"


def ags_group(name, headings, *rows, units=()):
    headings = headings.split()
    lines = [("GROUP", name), ("HEADING", *headings)]
    for kind, cells in [("UNIT", units), *(("DATA", row) for row in rows)]:
        lines.append((kind, *cells, *[""] * (len(headings) - len(cells))))
    return "".join(",".join(f'"{cell}"' for cell in line) + "\r\n" for line in lines) + "\r\n"


def ags(**groups):
    usual = {
        "LOCA": ags_group("LOCA", "LOCA_ID LOCA_LON LOCA_LAT", ("BH1", "-0:07:30", "51:30:00")),
        "GEOL": ags_group(
            "GEOL",
            "LOCA_ID GEOL_TOP GEOL_BASE GEOL_DESC",
            ("BH1", 0, 3, "Loose brown fine SAND"),
            ("BH1", 3, 6, "Soft grey CLAY"),
        ),
        "ISPT": ags_group("ISPT", "LOCA_ID ISPT_TOP ISPT_NVAL", ("BH1", 1, 4), ("BH1", 4, 7)),
    }
    return "".join((usual | groups).values())


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, as_bytes(content))
    return buffer.getvalue()


def read(folder, content, name="log.xml", **options):
    """The dataset of one file, or of a dict of files in a zip."""
    if isinstance(content, dict):
        content, name = zipped(content), "survey.zip"
    (folder / name).write_bytes(as_bytes(content))
    return sandboil.read(folder / name, **options)


def slices(dataset):
    return stored_form(dataset).ground(0).slices


def hole(dataset, number=0):
    row = dataset.boreholes.row(number, named=True)
    return row | {"flags": row["flags"].split(";")}


def codes(dataset):
    return dataset.problems["code"].to_list()
