"""Small synthetic files that are easy to misread. Each gives its expected.json, or the message that this allows."""

import json
import re
from pathlib import Path

import pytest
from pytest import approx

from exerfront.cli import main

CASES = sorted(file.parent for file in Path(__file__).parent.glob("faults/*/expected.json"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_a_file_is_read_right_or_not_in_silence(case, capsys):
    expected = json.loads((case / "expected.json").read_text(encoding="utf-8"))
    command, *arguments = expected["args"]
    with pytest.raises(SystemExit) as ending:
        main([command, str(case), *arguments, *["--json"] * ("json" in expected)])
    output, messages = capsys.readouterr()
    code, said = ending.value.code, " ".join(messages.split())
    if "or_says" in expected and code in (0, 2) and re.search(expected["or_says"], said, re.IGNORECASE):
        return
    assert code == expected.get("exit", 0), said
    assert re.search(expected.get("says", ""), said)
    if "json" in expected:
        assert json.loads(output)["kpis"]["cost"] == approx(expected["json"]["kpis.cost"], rel=1e-4)
    if "series" in expected:
        values = [float(line.split(",")[1]) for line in output.splitlines()[1:]]
        assert values == approx(expected["series"], rel=expected.get("tolerance", 1e-4))
