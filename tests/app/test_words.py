"""Every text has its German, and every bundled study is drawn whole."""

import json
import re

import pytest

from exerfront.app.editing.catalogue import vocabulary
from exerfront.study.reading.bundled import bundled_studies
from support import ROOT

STATIC = ROOT / "app" / "static"
TEXT = r'"(?:[^"\\]|\\.)*"'


def test_every_text_of_the_pages_is_translated_with_the_same_values():
    source = (STATIC / "common" / "german.js").read_text(encoding="utf-8")
    german = {json.loads(text): json.loads(other) for text, other in re.findall(rf"({TEXT}):\s+({TEXT})", source)}
    scripts = [file.read_text(encoding="utf-8") for file in STATIC.rglob("*.js") if file.parent.name != "vendor"]
    used = {json.loads(text) for script in scripts for text in re.findall(rf"\b(?:t|later)\(\s*({TEXT})", script)}
    assert used == set(german)
    assert not [text for text in used if set(re.findall(r"{\w+}", text)) != set(re.findall(r"{\w+}", german[text]))]


def test_the_vocabulary_has_both_languages():
    english, german = vocabulary("en"), vocabulary("de")
    assert all(english[key]["label"] and german[key]["label"] for key in english)
    assert not [key for key in english if bool(english[key]["help"]) != bool(german[key]["help"])]


@pytest.mark.parametrize("name", bundled_studies())
def test_a_bundled_study_opens_and_each_plant_is_wired_and_can_be_edited(name, client):
    study = client.call("copy_example", name=name).json
    outline = client.call("check", study=study, text=client.call("open", study=study).json["text"]).json
    assert not [finding for finding in outline["findings"] if finding["level"] == "error"]
    drawn = [plant for plant in outline["diagram"]["plants"] if plant["places"]]
    assert drawn
    assert not [plant["id"] for plant in drawn if not plant["path"] or not plant["wires"]]
