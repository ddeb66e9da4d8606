"""Files that are refused by name."""

import pytest

import sandboil
from sandboil.core.messages import Message

DIGGS = '<?xml version="1.0"?>\n<!-- made up -->\n<{0} xmlns="http://diggsml.org/schemas/2.6"/>'


@pytest.mark.parametrize(
    ("name", "content", "word"),
    [
        ("site.xml", DIGGS.format("Diggs").encode(), "DIGGS"),
        ("site.diggs", DIGGS.format("diggs:Diggs").encode("utf-16"), "DIGGS"),
        ("site.gpj", b"\0\1\0\0Standard Jet DB\0" + bytes(range(256)) * 8, "gINT"),
        ("site.mdb", b"\0\1\0\0Standard Jet DB\0" + bytes(4096), "gINT"),
        ("site.accdb", b"\0\1\0\0Standard ACE DB\0" + "a,b\n".encode("utf-16") * 500, "gINT"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_the_format_and_the_export_to_make(tmp_path, name, content, word):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(sandboil.ReadError, match=rf"{word}.*[Ee]xport.* AGS4") as caught:
        sandboil.read(tmp_path / name)
    assert f"このファイルは {word}" in Message.of(caught.value).in_language("ja")
