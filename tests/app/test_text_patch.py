"""An edit changes only its own lines, and saving changes only what was edited."""

import codecs
import difflib
import random
import shutil

import pytest

from exerfront.app.editing.shared_values import also_changed
from exerfront.app.editing.study_text import ChangedOnDiskError, keep_draft, open_text, save_text
from exerfront.app.editing.text_patch import data_of, remove_value, rename_key, set_value
from exerfront.app.workspace import Workspace
from exerfront.study import InputError
from exerfront.study.reading.bundled import bundled_studies

TEXT = """\
# A comment on top
format: 1
series:
  load:
    sum:
    - 1  # the base
    - of: other
      scale: 2
empty:
components:
  boiler: &boiler {type: gas_boiler, size: 5}  # stands already

  # the twin
  twin: *boiler
  third:
    <<: *boiler
    count: 2
  grid: {type: import,  # at the fence
    price: 0.3, co2: 0.4}
"""


def changed_lines(old, new):
    lines = difflib.unified_diff(old.splitlines(), new.splitlines(), n=0, lineterm="")
    return [line for line in lines if line[0] in "+-" and line[:3] not in ("+++", "---")]


@pytest.mark.parametrize(
    ("path", "value", "lines"),
    [
        ("components.grid.price", 0.25, ["-    price: 0.3, co2: 0.4}", "+    price: 0.25, co2: 0.4}"]),
        ("components.grid.cexc", 2, ["-    price: 0.3, co2: 0.4}", "+    price: 0.3, co2: 0.4, cexc: 2}"]),
        ("components.pv", {"type": "pv"}, ["+  pv: {type: pv}"]),
        ("components.twin.size", 7, ["-  twin: *boiler", "+  twin: {type: gas_boiler, size: 7}"]),
        ("components.third.size", {"max": 9}, ["+    size: {max: 9}"]),
        ("series.load.sum.0", 3, ["-    - 1  # the base", "+    - 3  # the base"]),
        ("series.load.sum.2", "x", ["+    - x"]),
        ("empty.name", "a: b", ["-empty:", '+empty: {name: "a: b"}']),
        ("limits.co2.max", 5, ["+", "+limits:", "+  co2: {max: 5}"]),
    ],
)
def test_setting_a_value_changes_only_its_line(path, value, lines):
    steps = [int(step) if step.isdecimal() else step for step in path.split(".")]
    assert changed_lines(TEXT, set_value(TEXT, steps, value)) == lines


@pytest.mark.parametrize(
    ("path", "lines"),
    [
        (["components", "twin"], ["-  twin: *boiler"]),
        (["components", "grid", "co2"], ["-    price: 0.3, co2: 0.4}", "+    price: 0.3}"]),
        (["components", "grid", "price"], ["-    price: 0.3, co2: 0.4}", "+    co2: 0.4}"]),
        (["components", "twin", "size"], ["-  twin: *boiler", "+  twin: {type: gas_boiler}"]),
        (["series", "load", "sum", 1], ["-    - of: other", "-      scale: 2"]),
        (["series", "load", "sum", 1, "of"], ["-    - of: other", "+    -"]),
    ],
)
def test_removing_a_value_changes_only_its_lines(path, lines):
    assert changed_lines(TEXT, remove_value(TEXT, path)) == lines


@pytest.mark.parametrize(
    ("value", "lines"),
    [(["cost", "co2", "cexc"], ["+  - cexc"]), (["co2"], ["-  - cost  # money"]), (["cost"], ["-  - co2"])],
)
def test_a_list_that_gains_or_loses_an_item_keeps_its_other_lines(value, lines):
    text = "objectives:\n  - cost  # money\n  # the council's aim\n  - co2\nname: A\n"
    assert changed_lines(text, set_value(text, ["objectives"], value)) == lines


@pytest.mark.parametrize(("plant", "followers"), [("boiler", ["twin", "third"]), ("twin", []), ("third", [])])
def test_the_entries_that_follow_an_anchor_are_found(plant, followers):
    path = ("components", plant, "size")
    assert also_changed(TEXT, set_value(TEXT, path, 7), [path]) == [("components", name, "size") for name in followers]


def test_a_list_of_names_keeps_them_all_when_one_gets_a_key():
    patched = set_value("exchange: [power, gas]\n", ["exchange", "gas", "max_power"], 5)
    assert patched == "exchange: {power: {}, gas: {max_power: 5}}\n"


def test_a_key_is_renamed_in_place_and_never_onto_another():
    assert changed_lines(TEXT, rename_key(TEXT, ["components", "twin"], "2nd")) == [
        "-  twin: *boiler",
        "+  2nd: *boiler",
    ]
    with pytest.raises(InputError, match="'grid' is taken"):
        rename_key(TEXT, ["components", "twin"], "grid")


def test_an_entry_that_others_refer_to_is_not_removed():
    with pytest.raises(InputError, match="refer to it by an anchor"):
        remove_value(TEXT, ["components", "boiler"])


@pytest.mark.parametrize(
    "text", ["1e3", "007", "null", "No", "", " a", "a #b", "*x", "a, b", "+50%", "x\ny", "\u2028", "a\xa0b", "€ <b>"]
)
def test_any_text_comes_back_as_that_text(text):
    patched = set_value(TEXT, ["components", "grid", text or "label"], text)
    assert data_of(patched)["components"]["grid"][text or "label"] == text


def test_a_study_that_is_indented_with_tabs_can_be_edited():
    patched = set_value("format: 1\nbuses:\n\tpower:\n\t\tcarrier: gas\n", ["buses", "power", "exergy"], 1)
    assert data_of(patched)["buses"] == {"power": {"carrier": "gas", "exergy": 1}}


def numbers_in(data, path=()):
    if isinstance(data, dict | list):
        for key, item in data.items() if isinstance(data, dict) else enumerate(data):
            yield from numbers_in(item, (*path, key))
    elif isinstance(data, int | float):
        yield path


@pytest.mark.parametrize("name", bundled_studies())
def test_a_bundled_study_is_saved_byte_for_byte_and_an_edit_changes_one_line(name, tmp_path):
    file = shutil.copyfile(bundled_studies()[name], tmp_path / "study.yaml")
    workspace, before = Workspace(tmp_path), file.read_bytes()
    opened = open_text(workspace, file)
    save_text(workspace, file, opened["text"], opened["version"])
    assert file.read_bytes() == before
    for path in random.Random(name).sample(list(numbers_in(data_of(opened["text"]))), 3):
        file.write_bytes(before)
        save_text(workspace, file, set_value(opened["text"], path, 12345.5), opened["version"])
        lines = changed_lines(before.decode(), file.read_bytes().decode())
        assert len(lines) <= 2 and "12345.5" in lines[-1]  # a value from a merged mapping gets a line of its own


@pytest.mark.parametrize(
    ("mark", "encoding"), [(b"", "cp1252"), (codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_LE, "utf-16-le")]
)
def test_saving_keeps_the_encoding_and_each_line_end(mark, encoding, tmp_path):
    written = "format: 1\r\n# Wärme\nname: A\r\nlibrary: 2021\r\n"
    file, workspace = tmp_path / "study.yaml", Workspace(tmp_path)
    file.write_bytes(mark + written.encode(encoding))
    opened = open_text(workspace, file)
    save_text(workspace, file, set_value(opened["text"], ["name"], "B"), opened["version"])
    assert file.read_bytes() == mark + written.replace("A", "B").encode(encoding)


def test_a_file_that_changed_on_disk_is_kept_and_so_is_the_draft(tmp_path):
    file, workspace = tmp_path / "study.yaml", Workspace(tmp_path)
    file.write_text("name: first\n")
    version = open_text(workspace, file)["version"]
    keep_draft(workspace, file, "name: mine\n", version)
    file.write_text("name: theirs\n")
    with pytest.raises(ChangedOnDiskError):
        save_text(workspace, file, "name: mine\n", version)
    assert file.read_text() == "name: theirs\n"
    assert open_text(workspace, file)["draft"] == {"text": "name: mine\n", "version": version}
