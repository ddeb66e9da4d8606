"""The headers that people write, in the form that `units.squash` gives them."""

from sandboil.ground import columns
from sandboil.readers.table.units import units_on_offer

# Column: (sure spellings, spellings that yield to a sure one). Some are cut to a Shapefile's
# ten bytes.
SPELLINGS: dict[str, tuple[str, str]] = {
    "borehole_id": (
        "borehole boreholeno boreholenumber boreholei boring boringid boringno boringnumber "
        "hole holeid holeno holenumber bh bhid bhno boreid locaid sondeo sondage bohrung "
        "孔番 孔番号 孔no 孔id ボーリング ボーリング番号 ボーリングno ボーリングid "
        "ボーリング孔番号",
        "id sheet location locationid point pointid site siteid station well wellid "
        "地点 地点番号 地点no 調査地点",
    ),
    "name": (
        "boreholename boringname holename district districtname ward wardname sname "
        "孔名 ボーリング名 地点名 名称 名前 地区 地区名 町名 町丁目名 町丁字名 区名 学区名 校区名",
        "sitename municipality city cityname neighborhood neighbourhood label n03004 namelsad "
        "市区町村名 市町村名",
    ),
    "lon": ("longitude long lng longitud 経度 東経", ""),
    "lat": ("latitude latitud 緯度 北緯", ""),
    "x": ("xcoord xcoordinate coordx x座標 座標x", ""),
    "y": ("ycoord ycoordinate coordy y座標 座標y", ""),
    "easting": ("eastings east utme utmeasting utmx pointx", ""),
    "northing": ("northings north utmn utmnorthing utmy pointy", ""),
    "geometry": ("wkt geom thegeom wkbgeometry", ""),
    "mesh_code": (
        "mesh meshid meshno jismesh メッシュ メッシュコード メッシュ番号 地域メッシュコード "
        "メッシュコ 3次メッシュコード 250mメッシュコード 500mメッシュコード",
        "",
    ),
    "water_table_m": (
        "watertable watertabl watertabledepth waterlevel waterdepth depthtowater gwl gwt gwd "
        "depthtowatertable depthofwatertable depthtogroundwater groundwater groundwaterlevel "
        "groundwatertable groundwaterdepth gwldepth gwtdepth gwdepth nivelfreatico grundwasser "
        "depthofwater 地下水位 地下水位深度 地下水深度 地下水面 地下水 孔内水位 水位",
        "wl wt zw dw hw water",
    ),
    "pga_g": (
        "pga amax αmax peakgroundacceleration peakacceleration "
        "最大加速度 地表最大加速度 地表面最大加速度 地表加速度 地表面加速度",
        "acceleration 加速度",
    ),
    "slope_pct": ("slope groundslope 勾配 地表面勾配 地盤勾配", "gradient"),
    "depth_m": (
        "depth testdepth sptdepth sampledepth middepth depthmid profundidad profondeur tiefe "
        "深度 深さ 試験深度 測定深度 中心深度 中間深度 計算深度 貫入深度",
        "z",
    ),
    "top_m": (
        "top topdepth depthtop from depthfrom fromdepth startdepth ispttop layertop "
        "上端深度 深度上端 上端 上限深度 開始深度 試験開始深度 標準貫入試験開始深度",
        "",
    ),
    "bottom_m": (
        "bottom bottomdepth depthbottom to depthto todepth enddepth base depthbase layerbottom "
        "下端深度 深度下端 下端 下限深度 終了深度",
        "",
    ),
    "n_value": (
        "sptn nspt sptnvalue nval isptnval measuredn rawn fieldn nfield nmeasured nraw "
        "blowsft blowsfoot blowsperfoot blowsperft sptblowsft sptblowsfoot sptblowsperfoot bpf "
        "uncorrectedn sptblowcount sptblows blowcount n値 実測n値 測定n値 標準貫入試験n値",
        "n nm spt n30 換算n値",
    ),
    "n60": ("sptn60 n60value", ""),
    "blows": ("totalblows numberofblows golpes 打撃回数 合計打撃回数 打撃数", ""),
    "penetration_cm": ("penetration totalpenetration 貫入量 合計貫入量", ""),
    "fines_pct": (
        "fines fc finescontent finecontent finesconte percentfines pctfines passingno200 "
        "pctpassingno200 pctpassing200 passing200 p200 finos 細粒分 細粒分含有率 細粒分含有 "
        "細粒分含有量 細粒土含有率",
        "",
    ),
    "d50_mm": ("d50 meangrainsize mediangrainsize 平均粒径 平均粒 50pct粒径", ""),
    "d10_mm": ("d10 effectivegrainsize 有効径 有効粒径 10pct粒径", ""),
    "clay_pct": ("claycontent clayfraction 粘土分 粘土分含有率 粘土分含有 粘土含有率", "clay pc"),
    "plasticity_index": ("pi ip plasticity 塑性指数 塑性指", ""),
    "unit_weight_kn_m3": (
        "unitweight unitweigh unitwt totalunitweight bulkunitweight wetunitweight γt gammat "
        "pesounitario 単位体積重量 単位体積重 単位体 単位重量 湿潤単位体積重量",
        "γ gamma γsat gammasat saturatedunitweight density bulkdensity wetdensity ρt 湿潤密度 "
        "飽和単位体積重量",
    ),
    "soil": (
        "soiltype soilname soilclass soilclassification 土質 土質名 土質区分 土質名称 土質分類",
        "uscs uscssymbol uscsclass soilsymbol classification lithology material description "
        "soildescription suelo 地質 地質名 土質記号 分類名",
    ),
    "age": ("geologicage geologicalage 地質時代 地質年代 時代 年代", ""),
    "energy_ratio_pct": (
        "energyratio energyrat er etr hammerenergy hammerenergyratio hammerefficiency ispterat "
        "エネルギー比 エネルギー効率",
        "",
    ),
    "cv_m2_min": ("cv 圧密係数", ""),
    "post_cyclic_soil": ("postcycli", ""),
    **{each.name: ("", "") for each in columns.PAPER_NUMBERS if each is not columns.CV},
}
# Elsewhere these letters mean cohesion and curvature, so they count only beside `lambda0`.
SONG_CONSTANTS = ("c", "cc", "cs")
TEXTS = ("borehole_id", "name", "mesh_code", "geometry", *columns.TEST_TEXTS)
POSITIONS = (("lon", "lat"), ("easting", "northing"), ("x", "y"))
PER_BOREHOLE = (
    *("borehole_id", "name", "geometry", "water_table_m", "pga_g", "slope_pct"),
    *(name for pair in POSITIONS for name in pair),
)
BLOW_COUNTS = ("n_value", "blows", "n60")
DEPTHS = ("depth_m", "top_m", "bottom_m")
DITTO = ("〃", "同上", "同", "々", "″", "''", "ditto", "Ditto")
TOTALS = (
    *("合計", "小計", "計", "平均", "平均値", "最大", "最大値", "最小", "最小値"),
    *(
        spell(word)
        for word in ("total", "subtotal", "sum", "average", "mean", "max", "min")
        for spell in (str.lower, str.title, str.upper)
    ),
)


def columns_on_offer() -> dict[str, list[str]]:
    """The columns that the option `columns` can name, each with its units if it has a choice."""
    return {name: units_on_offer(name) for name in SPELLINGS}
