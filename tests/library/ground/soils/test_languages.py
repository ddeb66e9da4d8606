"""One grammar for every language. The names and their classes are model-written."""

import pytest

from sandboil.ground.soils.classes import Soil
from sandboil.ground.soils.names import classify, older_than_holocene

# A star marks made ground.
NAMES = {
    "en": {
        "gravel": "Loose sandy fine gravel of LIMESTONE.|SANDSTONE gravel|GRANITE boulders"
        "|Weak SILTSTONE recovered as angular siltstone gravel",
        "gravel_with_fines": "Grey very clayey angular slate GRAVEL|Gravel with fines",
        "sand_with_fines": "Sand with some fines",
        "sand": "Clay interbedded with sand|Stiff CLAY with bands of SAND|Sand with silt lenses"
        "|Dense SAND. LONDON CLAY|SAND, trace clay",
        "coarse_sand": "Dense brown sand and GRAVEL|SAND AND GRAVEL. Brown clay at base",
        "silty_sand": "Sand, silty|volcanic ash",
        "clay": "Soft grey CLAY. (VALLEY SAND AND GRAVEL)|Stiff CLAY. RIVER TERRACE GRAVEL"
        "|Clay with pockets of silty sand|TOPSOIL. Firm brown sandy clay.",
        "topsoil": "Brown sandy TOPSOIL. Gravel is fine flint.",
        "rock": "Strong pink slightly decomposed GRANITE.|GRANODIORITE|Strong grey PELITE."
        "|Weak clay-rich MUDSTONE|Phyllite|Grey IRONSTONE|clay shale",
        "unknown": "Highly decomposed GRANITE|bentonite|laterite",
        "solid*": "Reinforced CONCRETE.|MADE GROUND: Tarmac over concrete|BRICK WALL"
        "|CONCRETE comprising 15% flint gravel",
        "fill*": "Slate waste|Broken concrete"
        "|concrete fill|Fill and concrete|MADE GROUND: concrete and ash"
        "|Concrete rubble|Fill with concrete|clayey FILL|MADE GROUND: concrete, glass"
        "|Asphalt over aggregate base",
        "gravel*": "Chalk fill",
        "sand*": "CONCRETE over sand|MADE GROUND. Brown sand. Gravel is of brick.",
    },
    "ja": {
        "gravel": "砂岩塊|凝灰岩片|砂利/砂質シルト|砂礫/礫混じり粘土",
        "silty_sand": "シルト 質砂|シル ト質砂",
        "sand": "砂 シルト|細砂～粗砂",
        "sandy_silt": "砂　質シルト|砂/質シルト",
        "clay": "砂利/礫混り粘性土|砂混 じり粘土",
        "solid*": "コンクリート|アスファルト・コンクリート|埋土(コンクリート)|舗装",
        "fill*": "コンクリートガラ|コンクリート片|盛土・コンクリート|アスファルト・路盤",
    },
    "zh": {
        "gravel": "圆砾|圓礫|卵石|碎石土|砂卵石|卵礫石層",
        "gravel_with_fines": "含黏性土碎石",
        "coarse_sand": "砾砂|含砾中砂",
        "sand": "中粗砂|砂土",
        "fine_sand": "细砂|细砂夹粉质黏土",
        "sand_with_fines": "粉细砂|残积土",
        "silty_sand": "粉砂|粉土質細砂|淤泥质粉砂|粉砂夹粉土|粉质黏土与粉砂互层|沉泥質砂",
        "sandy_silt": "砂质粉土|砂質粉土",
        "silt": "粉土|黏质粉土|黄土",
        "clay": "粉质黏土|粉質黏土|淤泥|淤泥质粉质粘土|粉质黏土夹粉砂|粉土質黏土夾細砂",
        "organic": "泥炭质土",
        "topsoil": "耕植土",
        "rock": "中风化花岗岩|粉砂岩|泥质粉砂岩|頁岩",
        "unknown": "全风化花岗岩",
        "solid*": "混凝土|瀝青路面",
        "fill*": "杂填土|素填土|回填層|混凝土块、砖块",
    },
    "ko": {
        "gravel": "자갈|모래질 자갈|모래자갈",
        "coarse_sand": "자갈섞인 모래|자갈 섞인 모래",
        "sand": "모래|사질토|퇴적층(모래)",
        "fine_sand": "세립질 모래|세사",
        "sand_with_fines": "실트 섞인 모래|풍화토|자갈 및 실트 섞인 모래",
        "silty_sand": "실트질 모래|점토질모래",
        "sandy_silt": "모래질 실트|사질 실트",
        "clay": "실트질 점토|점성토|모래섞인 점토",
        "rock": "풍화암|연암|사암",
        "solid*": "콘크리트",
        "fill*": "매립층|폐콘크리트",
        "silty_sand*": "매립층(실트질 모래)",
    },
    "tr": {
        "gravel": "Kumlu çakıl|ÇAKIL",
        "coarse_sand": "Çakıllı kum",
        "sand": "Orta sıkı kum|ince-orta taneli kum",
        "fine_sand": "İnce kum",
        "sand_with_fines": "Az siltli kum",
        "silty_sand": "Siltli kum|SİLTLİ KUM|Gri renkli siltli KUM|kil bantlı siltli kum",
        "sandy_silt": "Kumlu silt",
        "clay": "Kumlu siltli kil|Kum bantlı kil",
        "topsoil": "Bitkisel toprak",
        "rock": "Kumtaşı|kireç taşı|Ayrışmış andezit",
        "solid*": "Beton",
        "fill*": "Yapay dolgu",
    },
    "es": {
        "gravel": "Grava arenosa|Grava de caliza",
        "gravel_with_fines": "Grava limosa con arena",
        "coarse_sand": "Arena gruesa|Arena con grava",
        "sand": "Arena fina a media|Arena con lentes de arcilla|Arcilla intercalada con arena"
        "|Arcilla y arena",
        "sand_with_fines": "Arena con limo|Arena poco limosa",
        "silty_sand": "Arena limosa|ARENA FINA LIMOSA|Arena limo-arcillosa|arena limo arcillosa",
        "sandy_silt": "Limo arenoso",
        "clay": "Arcilla arenosa|Arcilla limosa con arena fina",
        "organic": "Turba",
        "topsoil": "Tierra vegetal",
        "rock": "Arenisca|Roca meteorizada",
        "solid*": "Hormigón|Losa de concreto",
        "fill*": "Relleno antrópico|Restos de hormigón",
        "silty_sand*": "Relleno de arena limosa",
    },
    "pt": {
        "gravel": "Pedregulho arenoso|Cascalho",
        "coarse_sand": "Areia com pedregulhos",
        "fine_sand": "Areia fina, fofa, cinza",
        "sand_with_fines": "Areia fina pouco siltosa|Solo de alteração de rocha",
        "silty_sand": "Areia siltosa|Areia argilo-siltosa",
        "sandy_silt": "Silte arenoso|Silte areno-argiloso",
        "clay": "Argila silto-arenosa|Argila orgânica mole com areia fina",
        "rock": "Arenito|Rocha sã",
        "solid*": "Piso de concreto",
        "fill*": "Aterro com entulho",
    },
    "id": {
        "gravel": "Kerikil berpasir",
        "coarse_sand": "Pasir kasar|Pasir berkerikil",
        "sand": "Lempung dan pasir",
        "fine_sand": "Pasir halus",
        "sand_with_fines": "Pasir sedikit berlanau|Pasir dengan sedikit lanau",
        "silty_sand": "Pasir berlanau|Pasir kelanauan|pasir lempung",
        "sandy_silt": "Lanau kepasiran|lanau pasiran",
        "clay": "Lempung berpasir|Lempung dengan sisipan pasir",
        "organic": "Gambut",
        "rock": "Batu pasir|Batulempung",
        "solid*": "Beton",
        "fill*": "Tanah timbunan",
    },
}


@pytest.mark.parametrize("language", NAMES)
def test_the_head_noun_gives_the_class(language):
    expected = {
        name: label for label, names in NAMES[language].items() for name in names.split("|")
    }
    found = {name: classify(name) for name in expected}
    assert {name: soil.label + "*" * fill for name, (soil, fill) in found.items()} == expected


@pytest.mark.parametrize("language", NAMES)
def test_no_language_has_a_word_that_hides_a_named_sand(language):
    solids = [*NAMES[language].get("rock", "").split("|"), *NAMES[language]["solid*"].split("|")]
    sand = {"ja": "砂", "zh": "细砂", "ko": "모래", "tr": "kum", "es": "arena", "pt": "areia"}
    sand = sand.get(language, "pasir" if language == "id" else "sand")
    found = {classify(f"{sand} / {solid}")[0] for solid in solids}
    assert found <= {Soil.SAND, Soil.FINE_SAND, Soil.COARSE_SAND}


@pytest.mark.parametrize(
    ("label", "names"),
    [
        (
            "sand",
            "Firm CLAY over loose sand|Stiff CLAY and loose sand|CLAY/sand|CLAY becoming sand"
            "|Interbedded CLAY and sand|Clay with sand interbeds|Weathered SANDSTONE: loose sand"
            "|SANDSTONE (drilled as running sand)|LONDON CLAY: dense grey sand|非粘性土|无黏性土"
            "|黏土夹砂互层|비점성토|Arcilla con arena intercalada|Killer ve kumlar"
            "|Arcilla con paso a arena",
        ),
        ("silty_sand", "Weathered rock (SM)|MERCIA MUDSTONE GROUP - loose red silty sand"),
        (
            "gravel",
            "Limestone chippings|Fragments of sandstone|泥岩ブロック|灰岩碎块|Kireçtaşı çakılları"
            "|Roca triturada|Blocos de rocha",
        ),
        ("unknown", "Folkestone Beds|Colliery shale|Void in limestone|Loose rock|Batuan lepas"),
        ("rock", "SANDSTONE (SW)|SANDSTONE: bedrock or boulder|LIMESTONE with shell fragments"),
        ("clay", "LEAN CLAY: brown, with sand|Stiff CLAY with gravel and sand"),
    ],
    ids=lambda value: value[:10],
)
def test_clay_and_rock_do_not_hide_loose_ground(label, names):
    names = names.split("|")
    assert {name: classify(name)[0].label for name in names} == dict.fromkeys(names, label)


@pytest.mark.parametrize(
    ("soil", "names"),
    [
        (
            Soil.UNKNOWN,
            "Weak SANDSTONE. Highly to completely weathered.|XW SANDSTONE|GRANITE (Grade V)"
            "|Saprolitic granite|Poorly cemented SANDSTONE|Friable weak CHALK|全~强风化砂岩"
            "|완전히 풍화된 화강암|Granito totalmente meteorizado|Solo saprolítico de granito",
        ),
        (
            Soil.ROCK,
            "Strong SANDSTONE. Fractures are highly weathered.|CHALK (Grade III)|弱風化安山岩"
            "|Strong LIMESTONE with highly weathered joints|Moderately weathered granite|Granito"
            "|Highly weathered MUDSTONE|強風化凝灰岩|强风化砂岩|Çok ayrışmış granit",
        ),
    ],
    ids=["decayed", "sound"],
)
def test_rock_is_rock_until_it_has_become_soil(soil, names):
    names = names.split("|")
    assert {name: classify(name)[0] for name in names} == dict.fromkeys(names, soil)


def test_a_span_into_the_holocene_is_young_in_any_language():
    young = "晚更新世~全新世", "Pleistoceno-Holoceno", "Pleyistosen-Holosen", "홍적세~충적세"
    assert {older_than_holocene(age) for age in young} == {False}
    assert {older_than_holocene(age) for age in ("Pleistoceno", "Miyosen", "홍적층")} == {True}
