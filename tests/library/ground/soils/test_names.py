"""The expected classes are model-labelled, by the rules in docs/reference/soils.md."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sandboil.ground.soils.classes import Soil
from sandboil.ground.soils.names import classify, older_than_holocene

NATURAL = {
    Soil.GRAVEL: "砂礫|礫|玉石|砂れき|玉石混じり砂礫|礫質土|岩塊|花崗岩礫|琉球石灰岩(砂礫状)|GW|gp"
    "|GS|Dense very sandy GRAVEL of sandstone. Sand is fine.|MUDSTONE recovered as angular gravel",
    Soil.GRAVEL_WITH_FINES: "シルト混じり砂礫|粘土質砂礫|玉石・シルト混り砂礫|GM|GP-GC"
    "|Brown clayey GRAVEL",
    Soil.COARSE_SAND: "礫混じり砂|粗砂|礫質砂|含礫砂|軽石|スコリア|貝殻|サンゴ礫混じり砂"
    "|Medium dense SAND and GRAVEL|gravelly sand",
    Soil.SAND: "砂|中砂|砂質土|細～中砂|砂・シルト互層|砂泥互層|粘土と砂の互層|砂/礫混じり粘土"
    "|未固結砂岩|S|SP|SW|Loose slightly silty fine to coarse SAND|Poorly graded sand (SP)",
    Soil.FINE_SAND: "細砂|微細砂|細 砂|貝殻混じり細砂|Medium dense grey fine SAND|Fine sand",
    Soil.SAND_WITH_FINES: "シルト混じり砂|シルト混り砂|シルトまじり砂|シルト混砂|礫，シルト混じり砂"
    "|まさ土|真砂|シラス|風化花崗岩(マサ状)|花崗岩風化土|崖錐堆積物|SP-SM|Loose silty SAND"
    "|sand with silt|SF|(S-F)|Ｓ－Ｍ",
    Soil.SILTY_SAND: "シルト質砂|ｼﾙﾄ質細砂|粘土質砂|砂(シルト質)|火山灰|強風化岩（シルト質砂）"
    "|シルト質細砂・砂質シルト互層|SM|SC-SM|SM/ML|Very silty SAND|Silty sand",
    Soil.SANDY_SILT: "砂質シルト|礫混じり砂質シルト|粘土～砂質シルト|Soft sandy SILT|SANDY SILT",
    Soil.SILT: "シルト|シ ル ト|砂混じりシルト|粘土質シルト|固結シルト|表土(シルト)|ML|CL-ML"
    "|Soft slightly sandy CLAY/SILT|Structureless CHALK",
    Soil.CLAY: "粘土|粘性土|関東ローム|砂質粘土|砂利・礫混り粘土|泥岩片混じり粘土|火山灰質粘性土|CH"
    "|Stiff sandy gravelly CLAY. Gravel is of sandstone. Sand is fine.|boulder clay",
    Soil.ORGANIC: "腐植土|泥炭|高有機質土|黒ぼく|Pt|Spongy fibrous PEAT with a little sand",
    Soil.TOPSOIL: "表土|表　土|耕作土|TOPSOIL",
    Soil.ROCK: "軟岩|砂岩|頁岩|礫岩|シルト岩|細粒砂岩|砂質泥岩|砂岩泥岩互層|火山礫凝灰岩|凝灰角礫岩"
    "|風化花崗岩|チャート|Weak grey MUDSTONE with clay on its joints|bedrock",
    Soil.UNKNOWN: "|空洞|コアなし|河床堆積物|MS|CS|M|As|No recovery|Completely decomposed GRANITE",
}
MADE = {
    Soil.FILL: "盛土|埋土|埋め戻し土|表土/盛土|瓦礫|MADE GROUND",
    Soil.SAND: "盛土(砂)|埋立土(浚渫砂)|砂質盛土|コンクリート片混じり砂|Fill: sand",
    Soil.GRAVEL: "砕石|盛土・砂礫|盛土(軟岩)|玉石混り砂礫（盛土）",
    Soil.CLAY: "盛土（礫混り粘土）|MADE GROUND: Soft sandy CLAY with brick",
}


@pytest.mark.parametrize(
    ("soil", "names", "fill"),
    [(*each, fill) for fill, table in enumerate((NATURAL, MADE)) for each in table.items()],
    ids=lambda value: getattr(value, "label", ""),
)
def test_names_are_classed_by_their_main_soil(soil, names, fill):
    names = names.split("|")
    assert {name: classify(name) for name in names} == dict.fromkeys(names, (soil, bool(fill)))


def test_every_class_is_known_by_its_label():
    assert [classify(f" {soil.label.upper()} ")[0] for soil in Soil] == list(Soil)


@given(
    st.lists(st.sampled_from(["泥岩片混じり", "凝灰岩質", "粘土質", "礫混り", "風化", "有機質"])),
    st.sampled_from(["砂", "細砂", "砂礫", "まさ土"]),
)
def test_no_admixture_takes_a_sand_out_of_the_assessment(admixtures, main):
    assert Soil.GRAVEL <= classify("".join(admixtures) + main)[0] <= Soil.SILTY_SAND


@given(st.text("砂礫泥岩質混土盛互層状シルト・(~ SANDclay-/"))
def test_any_text_gets_a_class(name):
    assert classify(name)[0] in Soil


@pytest.mark.parametrize(
    ("older", "ages"),
    [
        (True, ["更新世", "洪積層", "中期中新世～後期中新世", "新第三紀", "白亜紀", "Pleistocene"]),
        (False, ["完新世", "沖積層", "更新世～完新世", "Holocene", "alluvial"]),
        (False, ["更新世以降", "後期更新世～現在", "Pleistocene to present", "post-Pleistocene"]),
        (None, ["第3砂層", "第三砂質土層", "第四紀～第三紀", "Quaternary-Tertiary"]),
        (True, ["第四紀更新世", "第三系"]),
        (None, ["", "第四紀", "新生代", "顕生代", "地質時代不明", "Quaternary"]),
    ],
)
def test_ages_are_older_than_holocene_only_when_they_say_so(older, ages):
    assert {older_than_holocene(age) for age in ages} == {older}
