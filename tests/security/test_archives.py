"""What the checks on archives must still let through."""

import pytest

import sandboil
from sandboil.core.errors import LimitError
from sandboil.core.limits import Limits
from tests.library.readers.survey.made_up import borehole_xml, read, zipped
from tests.security.bombs import LOG


def test_an_empty_attachment_is_passed_over_but_an_empty_log_is_an_error(tmp_path):
    files = {"DATA/BED0001.XML": borehole_xml(), "DATA/BED0002.XML": "", "LOG/BRG0001.PDF": ""}
    problems = read(tmp_path, files).problems
    severities = dict(problems.select("file", "severity").iter_rows())
    assert severities["survey.zip/LOG/BRG0001.PDF"] == "info"
    assert severities["survey.zip/DATA/BED0002.XML"] == "error"


def test_files_between_inner_archives_are_all_read(tmp_path):
    inner = zipped({"a.csv": LOG, "b.zip": zipped({"a.csv": LOG}), "c.csv": LOG})
    files = {"a.csv": LOG, "b.zip": inner, "c.csv": LOG, "d.zip": inner, "e.csv": LOG}
    assert read(tmp_path, files).report["boreholes"] == 9


def test_folders_do_not_count_as_files(tmp_path):
    files = {name: content for n in range(9) for name, content in [(f"{n}/", ""), (f"{n}/a", LOG)]}
    (path := tmp_path / "a.zip").write_bytes(zipped(files))
    assert sandboil.read(path, limits=Limits(max_files=10)).report["boreholes"] == 9
    with pytest.raises(LimitError, match="max_files"):
        sandboil.read(path, limits=Limits(max_files=9))
