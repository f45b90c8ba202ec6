import json

import pytest

from exerfront.study import load_study


@pytest.fixture
def study_with(tmp_path):
    """Loads a study whose series `x` comes from a file with this content."""

    def load(content, start="2021-01-01", steps=3, every="1h", study_zone="UTC", units=None, name="data.csv", **keys):
        if content is not None:
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        study = {
            "format": 1,
            "units": units or {},
            "time": {"start": start, "steps": steps, "step": every, "zone": study_zone},
            "series": {"x": {"file": str(name), **keys}},
            "buses": {"gas": {"carrier": "gas"}},
            "components": {"supply": {"type": "import", "bus": "gas"}},
        }
        (tmp_path / "study.yaml").write_text(json.dumps(study, ensure_ascii=False), encoding="utf-8")
        return load_study(tmp_path)

    return load


@pytest.fixture
def read(study_with):
    return lambda *arguments, **keys: study_with(*arguments, **keys).arrays["x"].tolist()
