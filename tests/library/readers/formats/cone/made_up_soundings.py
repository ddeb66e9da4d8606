"""Made-up sounding files, and what a reader hands over for one."""

from sandboil.core.flags import flag_names
from sandboil.ground.logs import join_logs
from sandboil.readers.files import Entry, File, Folder
from sandboil.readers.formats.registry import format_of
from sandboil.readers.options import ReadOptions

# Depth in m, qc in MPa and fs in kPa, as each file below holds them unless told otherwise.
READINGS = [(1.0, 2.5, 20.0), (1.5, 4.0, 35.0), (2.0, 6.0, 50.0)]
# The tower in Amersfoort that is the origin of the Dutch grid, at 155000, 463000.
AMERSFOORT = (5.387206, 52.155174)
GEF_COLUMNS = ("m, lengte, 1", "MPa, conus, 2", "MPa, wrijving, 3")
GEF_BODY = "1.0 2.5 0.020\n1.5 4.0 0.035\n2.0 6.0 0.050\n"


def gef(*lines, columns=GEF_COLUMNS, body=GEF_BODY):
    described = [f"COLUMNINFO= {number}, {each}" for number, each in enumerate(columns, 1)]
    header = ["GEFID= 1, 1, 0", *described, *lines, "EOH="]
    return "".join(f"#{line}\n" for line in header) + body


def usgs(headings="Depth (m)\tTip Resistance (MN/m2)\tSleeve Friction (kN/m2)", body=None, **given):
    keys = {"zone": "10S", "x": 500000, "y": 4000000, "datum": "1983 NAD", "water": 1.2} | given
    rows = "".join("\t".join(map(str, reading)) + "\t\n" for reading in READINGS)
    return (
        "File name:\tMADE01\nDate:\t2/3/1999\nUTM Grid Zone:\t{zone}\n"
        '"UTM-X, m:"\t{x}\n"UTM-Y,m"\t{y}\nDatum:\t{datum}\n"Elev., m"\t1.5\t \n'
        '"Water depth, m:"\t{water}\nOperator:\tA. Person\n\n'
    ).format(**keys) + f"{headings}\n{body or rows}"


def bro_record(length, qc, fs_kpa, depth=-999999, u2=-999999):
    fields = [-999999] * 25
    fields[0], fields[1], fields[3], fields[18], fields[22] = length, depth, qc, fs_kpa / 1000, u2
    return ",".join(map(str, fields))


def bro_report(name="CPT000000000001", inside="", records=None):
    values = ";".join([bro_record(*each) for each in READINGS] if records is None else records)
    return (
        f"<CPT_O><c:broId>{name}</c:broId>{inside}<conePenetrometerSurvey>"
        "<c:dissipationTest><c:disResult><c:values>1,2,3,4,5;</c:values></c:disResult>"
        "</c:dissipationTest><c:predrilledDepth uom='m'>0.5</c:predrilledDepth>"
        "<c:coneSurfaceQuotient>0.58</c:coneSurfaceQuotient><c:conePenetrationTest><c:cptResult>"
        f"<c:values>{values};</c:values></c:cptResult></c:conePenetrationTest>"
        "</conePenetrometerSurvey></CPT_O>"
    )


def bro(*reports):
    return (
        '<dispatchDataResponse xmlns="http://www.broservices.nl/xsd/dscpt/1.1" xmlns:c="urn:c">'
        f"{''.join(reports or [bro_report()])}</dispatchDataResponse>"
    )


class Handed:
    """The raw tables of one file, before any reading is dropped."""

    def __init__(self, content, name="made_up.txt", **options):
        entry = Entry.of_bytes(name, content.encode() if isinstance(content, str) else content)
        file = File(entry, Folder([entry]))
        found = format_of(file).read(file, ReadOptions(**options))
        self.tables, problems = join_logs(found if isinstance(found, list) else [found])
        self.problems = problems.frame()
        self.codes = self.problems["code"].to_list()

    @property
    def hole(self):
        holes = self.tables["boreholes"]
        return holes.row(0, named=True) | {"flags": flag_names(holes)[0]}

    @property
    def position(self):
        return self.hole["lon"], self.hole["lat"]

    def readings(self, *more):
        columns = self.tables["tests"].select("depth_m", "qc_mpa", "fs_kpa", *more)
        return [tuple(each and round(each, 6) for each in row) for row in columns.iter_rows()]
