"""Made-up files that are small to send and huge to read."""

import io
import struct
import zipfile

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq

from tests.library.readers.survey.made_up import zipped

MIB = 2**20
HEADER = b"borehole_id,depth_m,n_value\n"
LOG = HEADER + b"A,2,5\nA,3,7\n"


def packed(name, head, filler, mebibytes, tail=b"", others=None):
    """A zip with one member of so many MiB."""
    buffer, block = io.BytesIO(), filler * (MIB // len(filler))
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for other, content in (others or {}).items():
            archive.writestr(other, content)
        with archive.open(name, "w") as member:
            member.writelines([head, *[block] * mebibytes, tail])
    return buffer.getvalue()


def claiming(archive, size):
    """The zip, with its directory stating this size for every member."""
    head, *entries = archive.split(b"PK\x01\x02")
    sized = [each[:20] + struct.pack("<I", size) + each[24:] for each in entries]
    return b"PK\x01\x02".join([head, *sized])


def repeated(archive, times):
    """A zip of one member whose directory lists it so many times, and claims to list it once."""
    start, end = archive.index(b"PK\x01\x02"), archive.index(b"PK\x05\x06")
    directory, tail = archive[start:end] * times, archive[end:]
    return archive[:start] + directory + tail[:12] + struct.pack("<I", len(directory)) + tail[16:]


def nested(content, depth, copies=1):
    for _ in range(depth):
        with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for number in range(copies):
                archive.writestr(f"{number}.zip", content)
        content = buffer.getvalue()
    return content


def workbook_parts(**cells):
    book = openpyxl.Workbook()
    for row in (("borehole_id", "depth_m", "n_value"), ("A", 2, 5)):
        book.active.append(row)
    for place, value in cells.items():
        book.active[place] = value
    book.save(buffer := io.BytesIO())
    with zipfile.ZipFile(buffer) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def swollen_workbook():
    parts, sheet = workbook_parts(), "xl/worksheets/sheet1.xml"
    head, end, tail = parts.pop(sheet).partition(b"</sheetData>")
    return packed(sheet, head, b"<row><c><v>1</v></c></row>", 260, end + tail, parts)


def echoing_workbook():
    """One long text, which 200,000 cells refer to."""
    parts, sheet = workbook_parts(), "xl/worksheets/sheet1.xml"
    parts["xl/sharedStrings.xml"] = b"<sst><si><t>" + b"x" * 30_000 + b"</t></si></sst>"
    row = b'<row r="%d"><c r="A%d" t="s"><v>0</v></c></row>'
    rows = b"".join(row % (number, number) for number in range(3, 200_003))
    parts[sheet] = parts[sheet].replace(b"</sheetData>", rows + b"</sheetData>")
    return zipped(parts)


def parquet(rows, text, groups=1):
    """The same row again and again, which takes no room."""
    ids = pa.DictionaryArray.from_arrays(np.zeros(rows, np.int32), [text])
    ones = np.ones(rows, np.int8)
    table = pa.table({"borehole_id": ids, "depth_m": ones, "n_value": ones})
    with pq.ParquetWriter(buffer := io.BytesIO(), table.schema, store_schema=False) as writer:
        for _ in range(groups):
            writer.write_table(table, row_group_size=rows)
    return buffer.getvalue()


def laughs():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    root = "ボーリング情報"
    return f'<!DOCTYPE {root} [<!ENTITY e0 "ha">{entities}]><{root}>&e10;</{root}>'.encode()


def one_deep_borehole(tests):
    return HEADER + b"".join(b"A,%.5f,9\n" % (1 + 19 * n / tests) for n in range(tests))
