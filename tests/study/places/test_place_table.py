import pytest

from exerfront.study import InputError
from support import study_of

ROWS = "place;type;count\nNord;Haus;2\nSüd;Haus;3"


@pytest.fixture
def load(tmp_path):
    def with_table(content, **keys):
        (tmp_path / "places.csv").write_text(content, encoding="utf-8")
        return study_of(
            buses={"Strom": {"carrier": "electricity"}},
            components={"grid": {"type": "import", "bus": "Strom"}},
            technologies={"Last": {"type": "demand", "bus": "Strom", "profile": 1}},
            place_types={"Haus": {"components": ["Last"], "exchange": ["Strom"]}},
            place_table={"file": str(tmp_path / "places.csv"), **keys},
        )

    return with_table


def test_letter_case_remarks_and_german_switches(load):
    typed = load(
        "PLACE;Type;PARENT;EXCHANGE.STROM.Max_Power;Components.last;Bemerkung\n"
        "Nord;HAUS;;9;ja;saniert, 1998\nPLACE;Type;PARENT;EXCHANGE.STROM.Max_Power;Components.last;Bemerkung\n"
        "Süd;haus;NORD;5;NEIN;#REF!"
    )
    clean = load("place,type,parent,exchange.Strom.max_power,components.Last\nNord,Haus,,9,yes\nSüd,Haus,Nord,5,no")
    assert (typed.spec.components, typed.warnings) == (clean.spec.components, ())
    assert typed.spec.annotations["tables"] == {
        "places.csv": "2 rows used; skipped 1 as repeated headers (line 3); not used: 'Bemerkung'"
    }


@pytest.mark.parametrize(
    ("content", "words", "keys"),
    [
        (ROWS + "\nGesamtsumme;;5", r"totals. Give skip_rows: \[4\]", {"skip_rows": [4]}),
        (ROWS + "\nSumme aller Orte;;5", r"totals. Give skip_rows: \[4\]", {"skip_rows": [4]}),
        (ROWS + "\nOst;Haus;#BEZUG!", "spreadsheet's error", {"skip_rows": [4]}),
        (ROWS + "\n#REF!;Haus;1", "spreadsheet's error", {"skip_rows": [4]}),
        (ROWS.replace("count", "count;Baujahr") + ";1998", r"ignore: \['Baujahr'\]", {"ignore": ["Baujahr"]}),
    ],
    ids=range(5),
)
def test_what_is_no_place_or_key_is_refused_with_a_remedy(load, content, words, keys):
    with pytest.raises(InputError, match=words):
        load(content)
    assert load(content, **keys).spec.components == load(ROWS).spec.components


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("#7;Haus;1", "skipped as a comment"),
        ("nord;Haus;1", "are two places"),
        ("Ost;Haus;?", "counts as an empty cell"),
    ],
)
def test_a_row_in_doubt_warns(load, row, words):
    assert words in load(f"{ROWS}\n{row}").warnings[0]


def test_a_place_may_be_called_mittel(load):
    assert "Mittel" in load(ROWS + "\nMittel;Haus;7").spec.topology.places
