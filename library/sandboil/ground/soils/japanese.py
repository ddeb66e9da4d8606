"""Japanese soil names, by their grammar: admixtures come first and the main soil last."""

import re
from dataclasses import dataclass, field

from sandboil.ground.soils.classes import Soil, mixed, most_prone

# Names are matched in katakana, so that まさ and マサ, or れき and レキ, are one word.
_SPELLING = str.maketrans(
    {chr(code): chr(code + 0x60) for code in range(ord("ぁ"), ord("ゖ") + 1)}
    | dict(zip("砾礰巖巌磐沙眞輕爐蝕〜‐−―", "礫礫岩岩盤砂真軽炉植~ーーー", strict=True))
)
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?<!\S)(\S) (?=\S(?!\S))(?!.*互層)", r"\1"),  # letters spaced out, as in シ ル ト
        (r"(?<=[表盛埋]) (?=土)", ""),
        ("レキ", "礫"),
        ("シル卜", "シルト"),  # the kanji 卜, from scanned logs
        ("[ロ口][ー一-]ム", "ローム"),
        ("(?:混|交|雑|マ(?=[ジヂ]))[ジヂザ]?[リル]|混[入在有合](?!岩)|混ジ", "混"),
        ("含([一-鿿]|シルト|粘土)(?=.)", r"\1混"),  # 含礫砂
        (r"(?<!微)(細|中|粗)粒?砂?[~・、,-]?(?!\1)[細中粗]粒?砂(?!岩)", "砂"),  # 細~中砂
        ("砂質ローム", "砂質シルト"),
        ("未固結ノ?(砂|礫|シルト|泥)岩", r"\1"),
    )
]

# The first pattern that fits wins, so longer words stand before their parts.
_WORDS: tuple[tuple[str, Soil | None], ...] = (
    ("岩[塊片砕屑礫]|岩ズリ|岩クズ", Soil.GRAVEL),
    ("(?:[砂泥礫]|シルト|粘土)?岩盤?|チャート|ホルンフェルス|土丹|石炭(?!灰|ガラ)", Soil.ROCK),
    ("基盤|マイロナイト|カタクレーサイト|デイサイト|ドレライト|アプライト|タフ", Soil.ROCK),
    ("ペグマタイト|ハイアロクラスタイト|ドロマイト|グラノファイアー|[珪硅]石|大理石", Soil.ROCK),
    ("火山礫|火山砂礫|軽石|浮石|パミス|スコリ[アヤ]|ボラ|貝[殻ガ]ラ?|貝片", Soil.COARSE_SAND),
    ("砂礫|礫|砂利|ジャリ|バラス|[玉転砕捨栗割巨]石|[捨割]テ?リ?石|グリ石|石積", Soil.GRAVEL),
    ("サンゴ片|珊瑚片|コーラル|ズリ|クラッシャ", Soil.GRAVEL),
    ("シラス|白砂|マサ|真砂|火砕流|火砕物|火山砕屑物", Soil.SAND_WITH_FINES),
    ("(?:微細|極細|細|微)[粒目]?砂(?![岩礫])|ニービ", Soil.FINE_SAND),
    ("粗[粒目]?砂(?![岩礫])", Soil.COARSE_SAND),
    ("砂丘|砂|スナ|サンド", Soil.SAND),
    ("火山灰|アカホヤ|ヨナ|テフラ", Soil.SILTY_SAND),
    ("泥炭|草炭|亜炭|黒泥|ピート|腐[植食葉]|有機|黒ボク|クロボク|埋レ?木|木片", Soil.ORGANIC),
    ("シルト|沈泥|細粒[分土]|ヘドロ|泥(?!流)", Soil.SILT),
    ("粘土|粘性土?|粘質土?|ネンド|ローム|赤土|赤ボク|クチャ|ジャーガル|マージ", Soil.CLAY),
    ("表層?土|耕作?土|[田畑作]土|水田|床土|土壌", Soil.TOPSOIL),
    ("盛リ?土|埋メ?[土立戻]|客土|置キ?換|浚渫|改良|造成|築堤|堤体|人工|覆土|残土", Soil.FILL),
    ("コンクリ|アスファルト|アスコン|モルタル|舗装|路[盤床体]|裏込|中詰|捨土", Soil.FILL),
    ("瓦礫?|ガ礫|ガラ(?!ス)|廃棄物|廃材|産廃|ゴミ|塵芥|[石焼]?[炭却]灰|鉱[滓サ]|スラグ", Soil.FILL),
    ("レンガ|煉瓦|石炭ガラ|ボタ", Soil.FILL),
    # Loose ground of mixed grading, named by its origin.
    ("土砂|崖[錐垂]|崩[積壊]土?|崩土|風化土|残積土|土石流|泥流|(?<=混)土", None),
)
_WORD = re.compile(
    "(?:{})".format("|".join(f"(?P<w{n}>{pattern})" for n, (pattern, _) in enumerate(_WORDS)))
    + r"(?:物|分|片|粒|層|塊)?"
    + r"(?P<role>質?土(?![砂石丹])混?|質|混|入リ?|[ヲノ]?[少多]?量?含[ムミ有]|状|化)?"
)
_MADE = re.compile("砕石|捨テ?石|石積|ズリ|クラッシャ")
_LISTING = ("・", "、", ",", "及ビ")


@dataclass
class _Bed:
    """A main soil and what is mixed into it."""

    main: Soil | None = None
    much: list[Soil] = field(default_factory=list)
    some: list[Soil] = field(default_factory=list)


@dataclass
class _Word:
    soil: Soil | None
    role: str  # main, much, some, or state (as in 砂状: rock that has come to be like sand)
    before: str  # the text between it and the word before


def classify_japanese(name: str) -> tuple[Soil, bool]:
    """The class of a name in NFKC form, and whether it is made ground."""
    name = name.translate(_SPELLING)
    for pattern, replacement in _REWRITES:
        name = pattern.sub(replacement, name)
    words = _words(name)
    _join_neighbours(words, interbedded="互層" in name)
    fill = any(word.soil is Soil.FILL for word in words) or bool(_MADE.search(name))
    by_origin = any(word.soil is None for word in words)
    classes = {mixed(bed.main, bed.much, bed.some) for bed in _beds(words) if bed.main is not None}
    if materials := classes - {Soil.FILL, Soil.TOPSOIL, Soil.ROCK}:
        return most_prone(materials), fill
    if fill:
        return (Soil.GRAVEL if Soil.ROCK in classes else Soil.FILL), True
    if by_origin or (Soil.ROCK in classes and "堆積物" in name):
        return Soil.SAND_WITH_FINES, False
    return most_prone(classes), False


def _words(name: str) -> list[_Word]:
    words, end = [], 0
    for found in _WORD.finditer(name):
        soil = next(soil for n, (_, soil) in enumerate(_WORDS) if found[f"w{n}"])
        ending = found["role"] or ""
        if ending in ("", "土", "質土"):
            role = "main"
        else:
            role = {"質": "much", "状": "state", "化": "state"}.get(ending, "some")
        words.append(_Word(soil, role, name[end : found.start()]))
        end = found.end()
    return words


def _join_neighbours(words: list[_Word], interbedded: bool) -> None:
    """Give a role to bare nouns that lean on the next word, working from the end."""
    for index in range(len(words) - 2, -1, -1):
        word, following = words[index : index + 2]
        if word.role != "main" or word.soil in (None, Soil.FILL, Soil.TOPSOIL):
            continue
        touching = not following.before
        has_admixture = index > 0 and words[index - 1].role != "main"
        listed = following.before in _LISTING and not has_admixture
        listed &= not interbedded or word.soil is Soil.GRAVEL
        if following.role == "some" and (touching or listed):
            word.role = "some"  # 礫・シルト混じり砂
        elif following.soil is Soil.ROCK and following.before in ("", "凝灰", "凝灰角"):
            word.role = "some"  # 火山礫凝灰岩
        elif touching and not interbedded and following.soil not in (None, Soil.FILL, Soil.TOPSOIL):
            word.role = "much"  # シルト砂


def _beds(words: list[_Word]) -> list[_Bed]:
    beds = [_Bed()]
    states = []
    for word in words:
        bed = beds[-1]
        if word.role == "main":
            if word.soil not in (Soil.FILL, Soil.TOPSOIL, None):
                bed.main = word.soil
                beds.append(_Bed())
            else:  # 砂質盛土 is sand
                beds[-1:] = [_Bed(word.soil), *_materials(bed), _Bed()]
        elif word.soil is not None:
            (bed.some if word.role == "some" else bed.much).append(word.soil)
            states += [_Bed(word.soil)] if word.role == "state" else []
    rest = beds.pop()
    if beds and beds[-1].main not in (Soil.FILL, Soil.TOPSOIL, None):
        beds[-1].much += rest.much  # 砂(シルト質)
        beds[-1].some += rest.some
    else:
        beds += _materials(rest)
    return beds + (states if any(bed.main is Soil.ROCK for bed in beds) else [])


def _materials(bed: _Bed) -> list[_Bed]:
    """Strong admixtures with no main soil after them are the material itself."""
    return [_Bed(soil, [], bed.some) for soil in bed.much if soil is not Soil.ROCK]
