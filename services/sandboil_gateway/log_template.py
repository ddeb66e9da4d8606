"""A workbook with the headers that the reader knows, for logs that exist only on paper."""

import io

import xlsxwriter

from sandboil.core.messages import Message
from sandboil.ground import columns

_NUMBERS = {each.name: each for each in (*columns.BOREHOLE_NUMBERS, *columns.TEST_NUMBERS)}
_COLUMNS = (
    *("borehole_id", "lon", "lat", "water_table_m", "depth_m", "n_value", "soil", "fines_pct"),
    *("d50_mm", "plasticity_index", "unit_weight_kn_m3", "energy_ratio_pct"),
)
_NEEDED = ("borehole_id", "depth_m", "n_value")
_LAST_ROW = 20_000


def template_workbook(language: str) -> io.BytesIO:
    """It has no example rows, which could be left in. A selected cell says what goes into it."""

    def said(key: str) -> str:
        return Message(f"template.{key}").in_language(language)

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet(said("sheet"))
        sheet.freeze_panes(1, 1)
        for place, name in enumerate(_COLUMNS):
            shade = "#fee090" if name in _NEEDED else "#e8f0f8"
            style = book.add_format({"bold": True, "bg_color": shade, "bottom": 1})
            sheet.write_string(0, place, said(name), style)
            # As text, an id such as 1-2 does not turn into a date, nor does a blow count of 50/10.
            text = name in ("borehole_id", "n_value", "soil")
            sheet.set_column(place, place, 22, book.add_format({"num_format": "@"} if text else {}))
            rule = {"validate": "any", "input_message": said(f"{name}_hint")}
            if not text:
                number = _NUMBERS[name]
                rule |= {
                    "validate": "decimal",
                    "criteria": "between",
                    "minimum": str(number.minimum),
                    "maximum": str(number.maximum),
                    "error_message": number.rule.in_language(language),
                }
            sheet.data_validation(1, place, _LAST_ROW, place, rule)
    file.seek(0)
    return file
