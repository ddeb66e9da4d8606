"""Nothing that the API describes is left without Japanese."""

import json
import re
from pathlib import Path

import pytest
from lxml import html
from playwright.sync_api import expect

import sandboil_gateway
from sandboil.core.messages import LANGUAGES, Message
from sandboil.ground.soils.classes import Soil
from sandboil.readers.table.vocabulary import columns_on_offer

JAPANESE = re.compile("[ぁ-ヿ一-龥]")


@pytest.fixture(scope="module")
def catalogues(api):
    page = html.fromstring(api.get("/dashboard").text)
    return json.loads(page.get_element_by_id("given").text)["words"]


@pytest.fixture(scope="module")
def words(catalogues):
    return catalogues["ja"]


@pytest.fixture(scope="module")
def processes(api):
    listed = api.get("/processes").json()["processes"]
    return [api.get(f"/processes/{x['id']}").json() for x in listed if x["id"] != "borehole"]


def without_japanese(section, keys):
    return {key for key in keys if not JAPANESE.search(section.get(key, ""))}


def test_every_flag_input_and_column_has_japanese(words, processes):
    methods = [method for each in processes for method in each["methods"]]
    columns = [x for each in processes for x in each["columns"]]
    columns += [x for method in methods for x in method["intermediates"]]
    names = {name for each in processes for name in each["inputs"]} | {x["name"] for x in columns}
    assert len(names) > 80
    assert without_japanese(words["name"], names) == set()
    assert without_japanese(words["name"] | words["column"], columns_on_offer()) == set()
    assert without_japanese(words["flag"], processes[0]["flags"]) == set()
    assert without_japanese(words["soil"], [soil.label for soil in Soil]) == set()
    assert without_japanese(words["about"], [each["id"] for each in processes]) == set()
    assert without_japanese(words["advice"], [method["name"] for method in methods]) == set()


def test_every_sentence_that_the_page_asks_for_is_in_both_languages(catalogues, words):
    folder = Path(sandboil_gateway.__file__).parent
    sources = [*folder.glob("static/dashboard/*.js"), folder / "templates" / "dashboard.html"]
    text = "".join(path.read_text("utf-8") for path in sources)
    keys = set(re.findall(r'(?:\bsay\(|\bbutton\(|\bcoded\(|data-say=)"(\w+)"', text))
    assert len(keys) > 40
    assert without_japanese(words["page"], keys) == set()
    assert keys <= catalogues["en"]["page"].keys()


def test_no_message_asks_the_page_s_user_for_json(catalogues):
    words = catalogues["en"]

    def blanks(text):
        return set(re.findall(r"\{(\w+)", text))

    english = {
        f"{name}.{key}": entry for name, entries in words.items() for key, entry in entries.items()
    }
    example = re.compile(r'`columns`.*(\{\{"|\{option\}|\{example\})')
    assert {code for code, text in english.items() if example.search(text)} <= {*words["on_page"]}
    for code, own in words["on_page"].items():
        assert blanks(own) <= blanks(english[code])


def test_fields_that_were_off_the_page_follow_a_change_of_language(page):
    expect(page.locator("#waiting h2")).to_be_visible()
    page.click("#language")
    page.check("[value=hazard-map]")
    expect(page.locator("#analysis")).to_contain_text("補間方法")


def test_the_page_fills_blanks_as_the_library_does(page):
    rule = Message("input.one_of", choices=["a", "{b}"])
    messages = [
        Message("warning.dataset_incomplete", count=12345),
        Message("cli.rows_used", first=1000, last=12345),
        Message("input.at_least", bound=0.1 + 0.2),
        Message("cli.bad_mapping"),
        Message.sentences(rule, Message("input.got", rule=rule, value="{0}")),
    ]
    fill = """async (messages) => {
        const words = await import("./static/dashboard/words.js");
        const english = messages.map((each) => words.message(each));
        words.switchLanguage();
        return [english, messages.map((each) => words.message(each))];
    }"""
    found = page.evaluate(fill, [each.data for each in messages])
    assert found == [[each.in_language(language) for each in messages] for language in LANGUAGES]
